import assert from "node:assert/strict";
import { json, serverTest } from "../support/expect.ts";
import { ROOT } from "../support/sandbox.ts";
import { addPrograms, LACKS_PROGRAMS } from "./programs.ts";

serverTest(
  "astropy reads each kind of HDU from cat, and its header from -o cards",
  async (given) => {
    addPrograms(given.sandbox);
    const names = ["PRIMARY", "SCI", "UNSIGNED", "RICE", "DITHERED", "HEAP", "TEXT", "EMPTY"];
    const compared = await json(
      given.sandbox.shell(`python3 ${ROOT}/tests/programs/check_hdus.py`),
    );
    assert.deepEqual(compared, [names, names]);
  },
  { ignore: LACKS_PROGRAMS },
);
