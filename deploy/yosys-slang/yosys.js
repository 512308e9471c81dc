// Gives the WebAssembly build of Yosys a command line. It has no access to the disk, so it gets a
// copy of the current folder, and the files that it makes at the top of that are written back.
import { readFileSync, readdirSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { Exit, runYosys } from "@yowasp/yosys";

/**
 * @param {string} folder
 * @returns {import("@yowasp/yosys").Tree}
 */
function readTree(folder) {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(
    (entry) => entry.isFile() || entry.isDirectory(),
  );
  return Object.fromEntries(
    entries.map((entry) => {
      const path = join(folder, entry.name);
      return [entry.name, entry.isFile() ? readFileSync(path) : readTree(path)];
    }),
  );
}

/**
 * @param {number} descriptor
 * @returns {import("@yowasp/yosys").OutputStream}
 */
const streamTo = (descriptor) => (bytes) => {
  if (bytes !== null) writeSync(descriptor, bytes);
};

const given = readTree(".");
try {
  const made = await runYosys(process.argv.slice(2), given, {
    stdout: streamTo(1),
    stderr: streamTo(2),
    decodeASCII: false,
    fetchProgress: () => {},
  });
  for (const [name, contents] of Object.entries(made ?? {})) {
    if (contents instanceof Uint8Array && !(name in given)) writeFileSync(name, contents);
  }
} catch (error) {
  if (!(error instanceof Exit)) throw error;
  process.exitCode = error.code;
}
