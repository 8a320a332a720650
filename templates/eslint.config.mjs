import js from "@eslint/js";

// A page's scripts share one scope, so it is tsc that finds names which no script defines.
export default [{
  files: ["*.js"],
  languageOptions: { sourceType: "script" },
  rules: { ...js.configs.recommended.rules, "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }], eqeqeq: ["error", "smart"], "prefer-const": ["error", { destructuring: "all" }] },
}];
