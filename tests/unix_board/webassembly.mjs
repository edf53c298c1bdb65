#!/usr/bin/env node
// MicroPython's own 32-bit WebAssembly build, behind as much of the unix port's command line as the tests use:
// `-c CODE`, the current folder and MICROPYPATH. Its small integers have 31 bits, as a board's do. It has no heap limit.
// WEBASSEMBLY_MICROPYTHON names the folder of the npm package.

import { readdirSync, readFileSync, readSync, writeSync } from "node:fs";
import { pathToFileURL } from "node:url";

const { loadMicroPython } = await import(pathToFileURL(`${process.env.WEBASSEMBLY_MICROPYTHON}/micropython.mjs`));

const block = Buffer.alloc(1 << 16);
let typed = Buffer.alloc(0);

function readLine() {
  while (!typed.includes("\n")) {
    const count = readSync(0, block);
    if (!count) process.exit(0);
    typed = Buffer.concat([typed, block.subarray(0, count)]);
  }
  const line = typed.subarray(0, typed.indexOf("\n") + 1);
  typed = typed.subarray(line.length);
  return line.toString();
}

const python = await loadMicroPython({ stdout: (line) => writeSync(1, line + "\n"), heapsize: 64 << 20 });

function copy(from, to) {
  python.FS.mkdirTree(to);
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    if (entry.isFile()) python.FS.writeFile(`${to}/${entry.name}`, readFileSync(`${from}/${entry.name}`));
    else if (entry.name !== "__pycache__") copy(`${from}/${entry.name}`, `${to}/${entry.name}`);
  }
}

const library = process.env.MICROPYPATH?.split(":").pop();
copy(library ? `${library}/tocsin_firmware` : ".", library ? "/board/tocsin_firmware" : "/board");
python.FS.chdir("/board");
python.globals.set("read_line", readLine);
python.runPython(process.argv[process.argv.indexOf("-c") + 1].replaceAll("sys.stdin.readline()", "read_line()"));
