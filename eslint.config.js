import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["server/web/assets/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["deploy/yosys-slang/*.js"], languageOptions: { globals: globals.node } },
  {
    files: ["tests/web/*.js"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
];
