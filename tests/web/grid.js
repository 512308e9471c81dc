// A real grid and a headless Chromium, for the tests of the pages.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";

const bin = process.env.TSCGRID_BIN ?? "build/bin";

export class Grid {
  folder = mkdtempSync(join(tmpdir(), "tscgrid-test-"));
  env = { ...process.env, TSCGRID_DIR: join(this.folder, "grid"), XDG_STATE_HOME: this.folder };
  children = [];

  start(program, ...flags) {
    const child = spawn(join(bin, program), flags, {
      env: this.env,
      stdio: ["ignore", "pipe", "ignore"],
    });
    this.children.push(child);
    return child;
  }

  // On the same ports as last time.
  async up(...flags) {
    const ports = [
      "--port",
      this.port ?? "0",
      "--web-port",
      this.url ? new URL(this.url).port : "0",
    ];
    this.host = this.start("tscgrid", "up", "--threads", "0", "--json", ...ports, ...flags);
    const [line] = await once(this.host.stdout, "data", { signal: AbortSignal.timeout(120_000) });
    const ready = JSON.parse(line);
    [this.url, this.port] = [ready.web, ready.address.split(":")[1]];
  }

  tscgrid(...flags) {
    return JSON.parse(
      execFileSync(join(bin, "tscgrid"), [...flags, "--json"], { env: this.env, stdio: "pipe" }),
    );
  }

  async stop(child) {
    if (child.kill()) await once(child, "exit");
  }

  async close() {
    for (const child of this.children.reverse()) await this.stop(child);
    rmSync(this.folder, { recursive: true });
  }
}

export function launchBrowser() {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], {
    encoding: "utf8",
  }).trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
