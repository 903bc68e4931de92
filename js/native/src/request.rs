//! The files and the options of one call.

use rdf_unparse::api::{self, Keywords, Message};
use serde::Deserialize;

/// A [`Request`] as it comes from JavaScript.
#[derive(Deserialize)]
pub struct Plain {
    files: Vec<(String, File)>,
    switches: Vec<String>,
    values: Vec<(String, String)>,
    prefixes: Vec<(String, String)>,
    contexts: Vec<(String, File)>,
}

#[derive(Deserialize)]
struct File {
    name: String,
    path: Option<String>,
    #[serde(with = "serde_bytes")]
    content: Vec<u8>,
}

impl From<File> for api::File {
    fn from(File { name, path, content }: File) -> Self {
        Self::in_memory(name, path.map(Into::into), content)
    }
}

pub struct Request {
    /// Each with its role, such as "ours".
    files: Vec<(String, api::File)>,
    pub keywords: Keywords,
}

impl From<Plain> for Request {
    fn from(Plain { files, switches, values, prefixes, contexts }: Plain) -> Self {
        let opened =
            |files: Vec<(String, File)>| files.into_iter().map(|(key, file)| (key, file.into())).collect();
        let keywords = Keywords { switches, values, prefixes, contexts: opened(contexts), like: Vec::new() };
        let mut request = Self { files: opened(files), keywords };
        request.keywords.like = request.files("like");
        request
    }
}

impl Request {
    pub fn files(&self, role: &str) -> Vec<api::File> {
        self.files.iter().filter(|(own, _)| own == role).map(|(_, file)| file.clone()).collect()
    }

    pub fn file(&self, role: &str) -> api::Result<api::File> {
        let files: Result<[api::File; 1], _> = self.files(role).try_into();
        files.map(|[file]| file).map_err(|_| Message::error("this takes just one input").in_options())
    }
}
