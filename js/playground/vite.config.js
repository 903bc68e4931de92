// Relative addresses let the page stand in any folder of any server.
export default { base: "./", worker: { format: "es" } };
