// Builds the page into one file, since a browser may load nothing else without the token.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const { outputFiles, metafile } = await build({
  entryPoints: ["src/main.tsx"],
  outdir: "unused",
  bundle: true,
  minify: true,
  metafile: true,
  write: false,
  target: ["chrome111", "firefox115", "safari16.4"],
});

const output = (extension: string): string =>
  outputFiles.find((file) => file.path.endsWith(extension))?.text.trim() ?? "";
const hash = (text: string): string =>
  `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

function notice(directory: string): string {
  const { name, version } = JSON.parse(readFileSync(`${directory}/package.json`, "utf8"));
  return `${name} ${version}\n\n${readFileSync(`${directory}/LICENSE`, "utf8").trim()}\n`;
}

/** Cargo would build flo anew for a file that is only touched. */
function update(path: string, text: string): void {
  if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
}

const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
const packages = new Set(bundled.flatMap((path) => path.match(/^node_modules\/[^/]+/) ?? []));
const notices = [
  "The status page contains these libraries.\n",
  ...[...packages].sort().map(notice),
];
const licences = notices.join(`\n${"=".repeat(72)}\n\n`).replaceAll("\r", "");

const [script, style] = [output(".js"), output(".css")];
const policy = [
  "default-src 'none'",
  `script-src ${hash(script)}`,
  `style-src ${hash(style)}`,
  "connect-src 'self'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
];
const icon = encodeURIComponent(readFileSync("src/icon.svg", "utf8").trim());

update("../assets/LICENSES.txt", licences);
update(
  "../assets/page.html",
  `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>flo</title>
<link rel="icon" href="data:image/svg+xml,${icon}">
<style>${style}</style>
<body>
<noscript>This page needs JavaScript. "flo status" tells the same in a terminal.</noscript>
<script>${script}</script>
<!--
${licences}-->
`,
);
