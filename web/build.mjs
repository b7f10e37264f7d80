// Bundles the page into one HTML file, and writes that as a C++ string literal: node build.mjs OUTPUT
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";

const bundle = (entry) =>
  buildSync({ entryPoints: [entry], bundle: true, minify: true, write: false, metafile: true, target: "es2022" });
const script = bundle("src/main.ts");

const inputs = Object.entries(Object.values(script.metafile.outputs)[0].inputs);
const folders = inputs
  .filter(([, input]) => input.bytesInOutput > 0)
  .flatMap(([path]) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
const licences = [...new Set(folders)].sort().map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.split("node_modules/").pop()}\n${readFileSync(`${folder}/${file}`, "utf8")}`;
});

const parts = {
  style: bundle("src/style.css").outputFiles[0].text,
  script: script.outputFiles[0].text,
  licences: licences.join("\n").replaceAll("--", "-"),
};
const page = readFileSync("src/page.html", "utf8").replace(/@(style|script|licences)@/g, (_, name) => parts[name]);
writeFileSync(process.argv[2], `R"quesat_page(${page})quesat_page"\n`);
