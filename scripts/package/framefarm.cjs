#!/usr/bin/env -S node --stack-size=7000
// The npm package's command. `npx framefarm` in a checkout runs it too, and must get the last build, not the last pack.

const checkout = require("node:fs").existsSync(`${__dirname}/../../turbo.json`);
require(`../../${checkout ? "" : "dist/"}packages/cli/bin/framefarm.js`);
