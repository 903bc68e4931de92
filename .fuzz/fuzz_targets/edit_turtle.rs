#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| rdf_unparse_fuzz::edit_turtle(bytes));
