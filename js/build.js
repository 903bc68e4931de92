// Builds the native module and its glue into dist/glue. It needs Rust with the target wasm32-unknown-unknown.

import { execFileSync } from "node:child_process";
import { copyFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

const TARGET = "wasm32-unknown-unknown";

/** @param {string} command @param {...string} words */
function cargo(command, ...words) {
  execFileSync("cargo", [command, "--locked", "--target-dir", "../target/js", ...words], {
    stdio: "inherit",
  });
}

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
rmSync("dist", { recursive: true, force: true });
cargo("build", "--package", "native", "--release", "--target", TARGET);
cargo("run", "--package", "bindgen", "--", `../target/js/${TARGET}/release/native.wasm`, "dist/glue");
for (const licence of ["LICENSE-APACHE", "LICENSE-MIT"]) copyFileSync(`../${licence}`, licence);
