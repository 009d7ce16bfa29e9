import js from "@eslint/js";
import globals from "globals";

const STATIC = "src/ccgd/gateway/console/static";

// Written before the linter came. Any other file is linted, and none is added here.
const EARLIER = [
  "main.js",
  "core/{api,dom,format,state,words}.js",
  "pages/{alarms,compliance,journal,login,overview,plant,qualification}.js",
  "parts/{activity,alarms,calendar,controls,events,fleet,frame}.js",
  "parts/{orders,plot,question,steps,trends,widgets}.js",
];

export default [
  { ignores: [".venv/", "build/", ...EARLIER.map((files) => `${STATIC}/${files}`)] },
  js.configs.recommended,
  { files: [`${STATIC}/**/*.js`], languageOptions: { globals: globals.browser } },
];
