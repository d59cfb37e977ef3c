#!/usr/bin/env -S node --stack-size=7000
// Planning a frame recurses through its filters, and recursive scripts chain many thousands. So this takes most of the
// 8 MB of stack that Linux gives the main thread, instead of Node's 1 MB.
require("../dist/bundle/main.start.cjs");
