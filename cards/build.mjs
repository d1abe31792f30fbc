// Bundles the cards into the integration. With --check, compares instead of writing.
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const bundle = "../custom_components/rs485_bridge/frontend/rs485-cards.js";

const { outputFiles } = await build({
  entryPoints: ["src/main.ts"],
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  charset: "utf8",
  banner: { js: "// Built from cards/src. Icons: Material Design Icons, Apache-2.0." },
  write: false,
});
const [{ text }] = outputFiles;

if (!process.argv.includes("--check")) {
  writeFileSync(bundle, text);
} else if (readFileSync(bundle, "utf8") !== text) {
  console.error("The committed bundle differs from cards/src. Run scripts/lint-cards --fix.");
  process.exit(1);
}
