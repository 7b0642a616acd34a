// The main tests of the page, in Firefox.

import { testPage } from "./support/suite.js";

await testPage("firefox", { onlyMain: true });
