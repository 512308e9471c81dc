// The dashboard in a real browser, against a real grid. SCREENSHOTS names a folder to save pictures in.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { machine } from "node:os";
import { join } from "node:path";
import { Grid, launchBrowser } from "./grid.js";

const HOSTILE = `<img src=x onerror="document.title='owned'">`;
const grid = new Grid();
const browser = await launchBrowser();
const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
page.setDefaultTimeout(60_000);
const complaints = [];
page.on("pageerror", (error) => complaints.push(error.message));
page.on(
  "request",
  (request) => request.url().startsWith(grid.url) || complaints.push(request.url()),
);

const open = (place) => page.goto(`${grid.url}#/${place}`);
const see = (text) => page.getByText(text).first().waitFor();
const verdict = () => page.getByRole("status").textContent();
async function shoot(name) {
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
}

const steps = {
  async "an empty grid says what to do"() {
    await grid.up();
    for (const [place, text] of [
      ["run/7", "There is no such run"],
      ["fame", "Nobody has joined yet"],
      ["join", "Ask this grid's operator"],
      ["", "tscgrid run start"],
    ]) {
      await open(place);
      await see(text);
    }
    await shoot("empty");
    grid.tscgrid("run", "start", "examples/clamp.v");
    await page.getByRole("cell", { name: "waiting" }).waitFor();
  },

  async "a run shows its chart, its islands and their migrants"() {
    grid.join = grid.tscgrid("token", "create").join;
    grid.worker = grid.start(
      "tscgrid-worker",
      "--join",
      grid.join,
      "--name",
      "lab",
      "--threads",
      "4",
      "--priority",
      "normal",
      "--cpu-share",
      "25",
      "--on-battery",
    );
    await page.getByRole("link", { name: "clamp" }).first().click();
    await page
      .getByRole("img", { name: /^From \d+ to \d+ gates.*Duplication takes \d+/ })
      .waitFor();
    await page.getByRole("img", { name: /^4 islands, and [1-9]\d* recent/ }).waitFor();
    if (process.env.SCREENSHOTS) await page.waitForTimeout(12_000);
    await page.locator(".drawing g.checker").first().click();
    await page.getByRole("button", { name: "Find a word" }).click();
    await shoot("run");
    grid.tscgrid("run", "stop", "1");
    await see("The run is stopped, so it has no islands");
  },

  async "the viewer computes the function, and every fault can raise the alarm"() {
    await page.reload();
    for (const name of ["reading[2]", "reading[1]", "ceiling[2]", "ceiling[0]"])
      await page.getByRole("button", { name: `${name} =` }).click();
    const lamps = await page.locator(".lamp").allTextContents();
    assert.deepEqual(lamps.slice(0, 2), ["value[2:0] = 5", "limited = 1"]);
    const reading = page.getByRole("textbox", { name: "reading[2:0]" });
    assert.equal(await reading.inputValue(), "6");
    await reading.fill("0x3");
    await see("value[2:0] = 3");
    await reading.fill("8");
    assert.equal(await reading.getAttribute("aria-invalid"), "true");
    await see("value[2:0] = 3");
    assert.match(await verdict(), /All is well/);

    const wire = page.locator(".drawing g[role=button]", { hasText: "wire from" }).last();
    for (const stuck of ["0", "1", null]) {
      await wire.dispatchEvent("click");
      assert.equal(await page.locator(".stuck").count(), stuck ? 1 : 0);
      if (stuck) assert.equal(await page.getByLabel("Stuck at").inputValue(), stuck);
    }
    const alarms = await page.evaluate(() => {
      const [place, level] = document.querySelectorAll("select");
      let count = 0;
      for (let fault = 2; fault < 2 * place.length; ++fault) {
        [place.selectedIndex, level.selectedIndex] = [fault >> 1, fault & 1];
        place.dispatchEvent(new Event("change"));
        place.parentElement.querySelector("button").click();
        count += document.querySelector(".verdict.alarm") ? 1 : 0;
      }
      return count;
    });
    assert.equal(alarms, grid.tscgrid("run", "show", "1").faults);
  },

  async "the keyboard is enough"() {
    await open("");
    await page.getByRole("link", { name: "clamp" }).first().waitFor();
    for (const key of [...Array(12).fill("Tab"), "Enter"]) await page.keyboard.press(key);
    await page.getByRole("status").waitFor();
    for (const key of ["Tab", "Tab", "Space"]) await page.keyboard.press(key);
    await page.getByRole("button", { name: "reading[2] = 1" }).waitFor();
    for (const key of [...Array(7).fill("Tab"), "ArrowDown", "Tab", "Tab", "Enter"])
      await page.keyboard.press(key);
    assert.match(await verdict(), /ALARM/);
  },

  async "each download is the proved circuit"() {
    const expected = {
      BLIF: ".model clamp",
      Verilog: "keep_hierarchy",
      DOT: "digraph",
      SVG: "<svg",
    };
    for (const [name, text] of Object.entries(expected)) {
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        page.getByRole("link", { name, exact: true }).click(),
      ]);
      const file = join(grid.folder, download.suggestedFilename());
      await download.saveAs(file);
      assert.ok(readFileSync(file, "utf8").includes(text), name);
      if (["BLIF", "Verilog"].includes(name))
        assert.ok(grid.tscgrid("verify", "examples/clamp.v", file).tsc);
    }
  },

  async "names stay text, and a private run stays hidden"() {
    await grid.stop(grid.worker);
    const own = grid.tscgrid("token", "create", "--role", "operator").join;
    grid.worker = grid.start(
      "tscgrid-worker",
      "--join",
      own,
      "--name",
      HOSTILE,
      "--threads",
      "1",
      "--priority",
      "normal",
      "--on-battery",
    );
    const table = join(grid.folder, "hostile.pla");
    writeFileSync(table, ".i 2\n.o 1\n.ilb <img/src=x> b\n11 1\n");
    grid.tscgrid("run", "start", table, "--name", HOSTILE, "--stop-at-gates", "9", "--wait");
    grid.tscgrid(
      "run",
      "start",
      table,
      "--name",
      "secret",
      "--stop-at-gates",
      "9",
      "--wait",
      "--private",
    );
    for (const [place, text] of [
      ["", HOSTILE],
      ["run/2", "<img/src=x> = 0"],
      ["fame", HOSTILE],
    ]) {
      await open(place);
      await see(text);
      assert.equal(await page.locator("img").count(), 0);
      await shoot(place.replace("/", "") || "runs");
    }
    assert.doesNotMatch(await (await fetch(`${grid.url}api/overview`)).text(), /secret/);
    for (const path of ["3", "3/circuit.json", "3/circuit.blif"])
      assert.equal((await fetch(`${grid.url}api/runs/${path}`)).status, 404);
    assert.equal((await fetch(`${grid.url}api/overview`, { method: "POST" })).status, 405);
    const rebound = await new Promise((resolve) =>
      get(grid.url, { headers: { Host: "evil.example" } }, resolve),
    );
    assert.equal(rebound.resume().statusCode, 403);
  },

  async "a run in cells shows its area and its front beside lockstep"() {
    const library = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
    if (!existsSync(library)) return console.log("skipped: the OSU library is not installed");
    const flags = ["--library", library, "--public", "--evaluations", "1000000"];
    const files = ["--front", join(grid.folder, "front"), "-o", join(grid.folder, "cells.v")];
    const run = grid.tscgrid("run", "start", "examples/clamp.v", ...flags, ...files);
    await open(`run/${run.run_id}`);
    await page
      .getByRole("img", { name: /lockstep/i })
      .nth(1)
      .waitFor();
    await see(`${run.delay} ps`);
    for (const name of ["reading[2]", "ceiling[1]"])
      await page.getByRole("button", { name: `${name} =` }).click();
    assert.deepEqual((await page.locator(".lamp").allTextContents()).slice(0, 2), [
      "value[2:0] = 2",
      "limited = 1",
    ]);
    assert.match(await verdict(), /All is well/);
    await shoot("cells");
    const verilog = await fetch(`${grid.url}api/runs/${run.run_id}/circuit.v`);
    const file = join(grid.folder, "download.v");
    writeFileSync(file, await verilog.text());
    assert.equal(
      grid.tscgrid("verify", "examples/clamp.v", file, "--library", library).area,
      run.area,
    );
    await open("");
    await see("lockstep");
    await shoot("runs-in-cells");
  },

  async "the viewer steps a clocked circuit, and a flipped register raises the alarm"() {
    const flags = ["--evaluations", "100000", "--wait"];
    const run = grid.tscgrid("run", "start", "examples/timer.v", ...flags);
    await open(`run/${run.run_id}`);
    await see(`cost ${run.cost}, proved totally self-checking`);
    await page.getByRole("button", { name: "run =" }).click();
    const step = page.getByRole("button", { name: "Step the clock" });
    for (let cycle = 0; cycle < 5; ++cycle) await step.click();
    assert.deepEqual((await page.locator(".lamp").allTextContents()).slice(0, 2), [
      "count[3:0] = 5",
      "done = 0",
    ]);
    assert.match(await verdict(), /Cycle 5. All is well/);
    const registers = page.locator(".row", { hasText: "Flip a register" }).getByRole("button");
    let alarms = 0;
    for (const register of await registers.all()) {
      await page.getByRole("button", { name: "Start again" }).click();
      await page.getByRole("button", { name: "run =" }).click();
      await register.click();
      for (let cycle = 0; cycle < 12 && !/ALARM/.test(await verdict()); ++cycle) {
        assert.match(await verdict(), /still right|All is well/);
        await step.click();
      }
      alarms += /ALARM/.test(await verdict()) ? 1 : 0;
    }
    assert.ok(alarms > 0);
    await shoot("clocked");
    await page.getByRole("button", { name: "Start again" }).click();
    assert.match(await verdict(), /Cycle 0. All is well/);
  },

  async "a circuit with untested faults is never called self-checking"() {
    const source = join(grid.folder, "slow.v");
    writeFileSync(
      source,
      `module slow(input clk, rst, output full);
         reg [39:0] count;
         always @(posedge clk) count <= rst ? 0 : count + 1;
         assign full = count[39];
       endmodule`,
    );
    const flags = ["--accept", "fault-secure", "--evaluations", "1", "--wait"];
    const run = grid.tscgrid("run", "start", source, ...flags);
    await open(`run/${run.run_id}`);
    await see("proved fault-secure, but NOT totally self-checking");
    for (const place of ["", "fame"]) {
      await open(place);
      await see(/cost \d+ \(fault-secure\)/);
    }
  },

  async "a hundred runs have totals, and sort and filter"() {
    const batch = join(grid.folder, "batch");
    mkdirSync(batch);
    for (let i = 1; i <= 100; ++i)
      writeFileSync(
        join(batch, `and${i}.pla`),
        `.i ${2 + (i % 5)}\n.o 1\n${"1".repeat(2 + (i % 5))} 1\n`,
      );
    const [first, second] = grid.tscgrid("run", "start", batch).map((run) => String(run.run_id));
    grid.tscgrid("run", "stop", "--name", "and*[1-9]");
    grid.tscgrid("run", "rename", (grid.longest = first), "W".repeat(200));
    grid.tscgrid("run", "hide", second);
    const runs = grid.tscgrid("run", "list").filter((run) => !run.private).length;
    await open("");
    await page.locator(".totals div", { hasText: new RegExp(`^Runs${runs}$`) }).waitFor();
    const names = () => page.locator("td.name").allTextContents();
    assert.equal((await names()).length, runs);
    assert.equal(
      await page.locator(".scroll").evaluate((box) => box.scrollWidth === box.clientWidth),
      true,
    );
    await shoot("hundred");
    await page.getByLabel("Filter by name").fill("AND1");
    await page.getByRole("button", { name: "Name" }).click();
    assert.deepEqual((await names()).slice(0, 2), ["and11", "and12"]);
    await page.getByRole("button", { name: "Name" }).click();
    await page.getByLabel("Filter by state").selectOption("stopped");
    assert.deepEqual((await names()).slice(0, 2), ["and19", "and18"]);
    await see(`9 of ${runs} runs`);
    assert.equal((await fetch(`${grid.url}api/runs/${second}`)).status, 404);
    grid.tscgrid("run", "stop", "--all");
    await page.reload();
  },

  async "every page fits a phone"() {
    await page.setViewportSize({ width: 360, height: 700 });
    for (const [place, text] of [
      ["", "Of lockstep"],
      ["fame", "Standing"],
      ["join", "Take the credit"],
      ["run/4", "Try to break it"],
      [`run/${grid.longest}`, "WWWW"],
      ["run/1", "All is well"],
    ]) {
      await open(place);
      await see(text);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, place);
      await shoot(`phone-${place.replace("/", "")}`);
    }
    await page.setViewportSize({ width: 1200, height: 800 });
  },

  // Ten thousand real threads are too many for a test, so the real answer is given more cells.
  async "the map draws ten thousand islands"() {
    const run = await (await fetch(`${grid.url}api/runs/1`)).json();
    run.cells = Array.from({ length: 10_000 }, (_, i) => {
      const [x, y] = [(i % 100) - 49, Math.floor(i / 100) - 49];
      return [x, y, 24 + Math.floor(Math.hypot(x - 20, y) / 12) + (i % 97 ? 0 : 300)];
    });
    run.migrations = run.cells
      .filter((_, i) => i % 263 === 0)
      .map(([x, y], i) => [x, y, (x * 0.8) | 0, y + (i % 7)]);
    await page.route("**/api/runs/1", (route) => route.fulfill({ json: run }));
    await page.getByRole("img", { name: /^10,000 islands/ }).waitFor();
    const colours = await page.evaluate(
      () =>
        new Set(
          new Uint32Array(
            document
              .querySelector("canvas")
              .getContext("2d")
              .getImageData(0, 400, 800, 1).data.buffer,
          ),
        ).size,
    );
    assert.ok(colours > 5);
    await shoot("large");
    await page.unroute("**/api/runs/1");
  },

  async "it says when it is cut off, and comes back by itself"() {
    await open("join");
    await see("Ask this grid's operator");
    await grid.stop(grid.host);
    await see("Disconnected from the coordinator");
    await shoot("disconnected");
    writeFileSync(join(grid.folder, "public"), grid.join);
    await grid.up("--web-join-file", join(grid.folder, "public"));
    await see(grid.join);
    await page.getByRole("alert").waitFor({ state: "hidden" });

    // The line is pasted as it stands. The archive's worker only says how it was called.
    const [downloads, top] = [
      join(grid.folder, "grid/downloads"),
      join(grid.folder, "packed/tscgrid-worker"),
    ];
    for (const folder of [downloads, top, join(grid.folder, "home")])
      mkdirSync(folder, { recursive: true });
    writeFileSync(join(top, "tscgrid-worker"), '#!/bin/sh\necho "called: $*"\n', { mode: 0o755 });
    const archive = join(downloads, `tscgrid-worker-linux-${machine()}.tar.gz`);
    execFileSync("tar", ["czf", archive, "-C", join(top, ".."), "tscgrid-worker"]);
    writeFileSync(join(downloads, "tscgrid-secret.dump"), "secret");
    const line = await page.locator("#line").textContent();
    const options = {
      cwd: join(grid.folder, "home"),
      env: { PATH: process.env.PATH },
      encoding: "utf8",
      stdio: "pipe",
    };
    assert.ok(
      execFileSync("sh", ["-c", line], options).endsWith(`called: join ${grid.join}\ncalled: \n`),
    );
    await shoot("join");
    writeFileSync(archive, "damaged");
    assert.throws(() => execFileSync("sh", ["-c", line], options), /did NOT match/);
    for (const name of ["tscgrid-secret.dump", "..%2Foperator.join"])
      assert.equal((await fetch(`${grid.url}downloads/${name}`)).status, 404);

    // An operator's string is never shown, whatever the flag says.
    await grid.stop(grid.host);
    await grid.up("--web-join-file", join(grid.folder, "grid/operator.join"));
    assert.equal((await (await fetch(`${grid.url}api/overview`)).json()).join, null);
  },
};

try {
  for (const [name, step] of Object.entries(steps)) {
    console.log(name);
    await step();
    assert.deepEqual(complaints, []);
  }
} finally {
  await browser.close();
  await grid.close();
}
