import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/.venv/", "dist/"] },
  js.configs.recommended,
  { files: ["agent/node/*.js"], languageOptions: { globals: globals.node } },
  {
    files: ["internal/web/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      // Names are other people's text.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
];
