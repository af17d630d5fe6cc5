// The page in a real browser. It is one file, so that the browser starts once.

import { browserTests } from "../support/reader.ts";
import { access } from "./access.ts";
import { editing } from "./editing.ts";
import { limits } from "./limits.ts";
import { sharing } from "./sharing.ts";
import { views } from "./views.ts";

const test = browserTests();
for (const group of [views, editing, sharing, limits, access]) group(test);
