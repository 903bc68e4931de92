/** Files that the user opens, drops and downloads. */

/** In bytes for a file, and in characters for an editor. */
export const MOST = 2_000_000;
export const TOO_LARGE = "This page takes up to 2 MB. For more, use the command or the package.";

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = new TextDecoder("latin1").decode(bytes.subarray(0, 200));
  return /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)/.exec(head)?.[1] ?? "utf-8";
}

/** It fails with a sentence for the user. */
export async function textOf(file: File): Promise<string> {
  if (file.size > MOST) throw new Error(`${file.name} is too large. ${TOO_LARGE}`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error(
      `${file.name} is not text in UTF-8 or the encoding that it declares. If it is packed, unpack it.`,
      { cause },
    );
  }
}

export function choose(then: (file: File) => void): void {
  const chooser = Object.assign(document.createElement("input"), { type: "file" });
  chooser.addEventListener("change", () => {
    if (chooser.files?.[0]) then(chooser.files[0]);
  });
  chooser.click();
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
