// Every test of the page, in Chromium.

import { testPage } from "./support/suite.js";

await testPage("chromium");
