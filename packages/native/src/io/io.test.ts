import { execFileSync } from "node:child_process";
import { createCipheriv } from "node:crypto";
import { closeSync, constants, openSync, readFileSync, statfsSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { addon, readIoMode } from "@framefarm/native";
import fc from "fast-check";
import { beforeEach, describe, expect, test } from "vitest";
import { framefarm, launch, ROOT, until } from "../../../../tests/support/command.ts";
import { folderWith, HOME } from "../../../../tests/support/folders.ts";

const KB = 1024;
const MB = KB * KB;
const native = addon();
const NOISE = createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(12 * MB));
const MODES = ["uring", "threads"].flatMap((queue) => [false, true].map((direct) => ({ queue, direct })));

const newPath = () => join(folderWith(), "file");
const cool = (path) =>
  execFileSync("dd", [`of=${path}`, "oflag=nocache", "conv=notrunc,fdatasync", "count=0", "status=none"]);
function fileOf(size) {
  const path = newPath();
  writeFileSync(path, NOISE.subarray(0, size));
  return path;
}

const hasDirect = (() => {
  try {
    closeSync(openSync(fileOf(1), constants.O_RDONLY | constants.O_DIRECT));
    return true;
  } catch {
    return false;
  }
})();
/** ext4, XFS and Btrfs, which can say whether a read would wait. */
const canBeCold = [0xef53, 0x58465342, 0x9123683e].includes(statfsSync(HOME).type);
native.useIo({ queue: "uring", direct: false });
const hasUring = native.ioStatus().queue === "uring";

/** What the queue moves during `work`. */
function moved(work) {
  const before = native.ioStatus();
  work();
  const after = native.ioStatus();
  return { queued: after.queuedBytes - before.queuedBytes, direct: after.directBytes - before.directBytes };
}

function readInOrder(reader, start, end) {
  const block = Buffer.alloc(64 * KB);
  for (let at = start; at < end; at += block.length) {
    expect(block.subarray(0, reader.read(at, block)).equals(NOISE.subarray(at, at + block.length))).toBe(true);
  }
}

const nearEdges = fc
  .tuple(fc.constantFrom(0, 4 * KB, 128 * KB, MB, 5 * MB), fc.integer({ min: -1, max: 1 }))
  .map(([edge, step]) => Math.max(edge + step, 0));
const lengths = fc.oneof(nearEdges, fc.nat(300), fc.nat(300 * KB));
const sizes = fc.oneof(nearEdges, fc.nat(NOISE.length));

describe.each(MODES)("$queue, direct $direct", (mode) => {
  const direct = mode.direct && hasDirect;
  beforeEach(() => native.useIo(mode));

  test("reads the bytes of the file, whatever the order, cold or warm", () => {
    const jumps = fc.oneof(
      fc.constant(0),
      fc.integer({ min: -MB, max: MB }),
      fc.integer({ min: -9 * MB, max: 9 * MB }),
    );
    const runs = fc.array(fc.tuple(jumps, lengths, fc.integer({ min: 1, max: 12 })), { minLength: 1 });
    const property = fc.property(sizes, fc.boolean(), runs, (size, cold, steps) => {
      const path = fileOf(size);
      const expected = readFileSync(path);
      if (cold) cool(path);
      const reader = new native.FileReader(path);
      let at = 0;
      for (const [jump, length, times] of steps) {
        at = Math.abs(at + jump) % (size + 2);
        const into = Buffer.alloc(length);
        for (let i = 0; i < times; i++, at += length) {
          expect(into.subarray(0, reader.read(at, into)).equals(expected.subarray(at, at + length))).toBe(true);
        }
      }
      reader.close();
      truncateSync(path);
    });
    fc.assert(property, { numRuns: 40, examples: [[0, false, [[0, 10, 2]]]] });
  });

  test("writes the bytes that it is given, all through its queue", () => {
    const property = fc.property(sizes, fc.array(lengths), (size, pieces) => {
      const path = fileOf(7);
      let rest = NOISE.subarray(0, size);
      const bytes = moved(() => {
        const writer = new native.FileWriter(path);
        for (const length of [...pieces, size]) {
          writer.write(rest.subarray(0, length));
          rest = rest.subarray(length);
        }
        writer.finish();
      });
      expect(readFileSync(path).equals(NOISE.subarray(0, size))).toBe(true);
      expect(bytes.queued).toBe(size);
      if (direct) expect(bytes.direct).toBeGreaterThan(size - MB);
      else expect(bytes.direct).toBe(0);
      truncateSync(path);
    });
    fc.assert(property, { numRuns: 30, examples: [[0, []]] });
    expect(native.ioStatus().queue).toBe(hasUring ? mode.queue : "threads");
  });

  test.runIf(direct)("a file is read once, through the queue", () => {
    const reader = new native.FileReader(fileOf(8 * MB));
    expect(moved(() => readInOrder(reader, 0, 8 * MB))).toEqual({ queued: 8 * MB, direct: 8 * MB });
    reader.close();
  });

  test.runIf(!mode.direct && canBeCold)("a warm file bypasses the queue, and one that turns cold does not", () => {
    const path = fileOf(12 * MB);
    const reader = new native.FileReader(path);
    expect(moved(() => readInOrder(reader, 0, 12 * MB)).queued).toBe(0);
    // A quick disk may answer before the kernel has decided that the read must wait.
    const coldRuns = Array.from({ length: 5 }, () => {
      readInOrder(reader, 0, MB);
      cool(path);
      return moved(() => readInOrder(reader, MB, 12 * MB)).queued;
    });
    expect(Math.max(...coldRuns)).toBeGreaterThan(MB);
    reader.close();
  });

  test.runIf(direct)("a reader that seeks does not read ahead", () => {
    const reader = new native.FileReader(fileOf(12 * MB));
    const { queued } = moved(() => {
      for (const at of [9, 2, 7, 4, 11, 1]) readInOrder(reader, at * MB, at * MB + 64 * KB);
    });
    expect(queued).toBe(6 * 64 * KB);
    reader.close();
  });

  test.runIf(direct)("idle readers share a budget, and go on where they were", async () => {
    const path = fileOf(6 * MB);
    const readers = Array.from({ length: 100 }, () => new native.FileReader(path));
    for (const reader of readers) readInOrder(reader, 0, MB);
    await until(() => native.ioStatus().bufferBytes <= 32 * MB, 10);
    for (const reader of readers) readInOrder(reader, MB, MB + 128 * KB);
    for (const reader of readers) reader.close();
    await until(() => native.ioStatus().bufferBytes === 0, 10);
  });

  test("a file that shrinks ends early", () => {
    const path = fileOf(2 * MB);
    const reader = new native.FileReader(path);
    truncateSync(path, 5000);
    const into = Buffer.alloc(MB);
    expect(into.subarray(0, reader.read(100, into)).equals(NOISE.subarray(100, 5000))).toBe(true);
    reader.close();
  });

  test("what cannot be read says why", () => {
    expect(() => new native.FileReader(newPath())).toThrow("No such file");
    const reader = new native.FileReader(fileOf(10));
    expect(() => reader.read(-1, Buffer.alloc(1))).toThrow("before the start");
    reader.close();
  });

  const env = { FRAMEFARM_IO: mode.queue, FRAMEFARM_IO_DIRECT: mode.direct ? "1" : "0" };
  const inChild = (code, ...wrapper) => {
    const [program, ...args] = [...wrapper, process.execPath, "--input-type=module", "-e"];
    return launch(program, [...args, `import { addon } from "@framefarm/native"; ${code}`], { cwd: ROOT, env }).ended;
  };

  test("the environment selects it", async () => {
    const { stdout } = await inChild("console.log(JSON.stringify(addon().ioStatus()))");
    expect(JSON.parse(stdout)).toMatchObject({ ...mode, queue: hasUring ? mode.queue : "threads" });
  });

  test.each([1, MB, 9 * MB])("a full disk fails a write of %i bytes by its finish, and stays failed", async (size) => {
    const { stdout } = await inChild(`
      const writer = new (addon().FileWriter)("/dev/full");
      const attempt = (step) => { try { step(); } catch (error) { console.log(error.message); } };
      attempt(() => { writer.write(Buffer.alloc(${size})); writer.finish(); });
      attempt(() => writer.finish());`);
    expect(stdout).toBe("cannot write: No space left on device\n".repeat(2));
  });

  test("a write that is cut short fails", async () => {
    const code = `process.on("SIGXFSZ", () => {});
      const writer = new (addon().FileWriter)(${JSON.stringify(newPath())});
      writer.write(Buffer.alloc(${MB}));
      writer.finish();`;
    expect((await inChild(code, "prlimit", `--fsize=${MB / 2}`)).stderr).toContain("cannot write: File too large");
  });

  test("a render gives a file, standard output and a named pipe the same bytes, and reports a full disk", async () => {
    const cwd = folderWith({
      "a.avs": 'BlankClip(length=7, width=642, height=482, pixel_type="Y8", color_yuv=$370000)',
    });
    const render = (output) => framefarm(["render", "a.avs", "-o", output], { cwd, env });
    execFileSync("mkfifo", [join(cwd, "pipe.y4m")]);
    execFileSync("ln", ["-s", "/dev/full", join(cwd, "full.y4m")]);
    await render("a.y4m");
    const file = readFileSync(join(cwd, "a.y4m"));
    const frames = `FRAME\n${"7".repeat(642 * 482)}`.repeat(7);
    expect(file.subarray(file.indexOf("\n") + 1).equals(Buffer.from(frames))).toBe(true);
    expect((await render("-")).bytes.equals(file)).toBe(true);
    const [piped] = await Promise.all([
      launch("cat", ["pipe.y4m"], { cwd, timeout: 30_000 }).ended,
      render("pipe.y4m"),
    ]);
    expect(piped.bytes.equals(file)).toBe(true);
    expect(await render("full.y4m")).toMatchObject({ status: 1, stderr: expect.stringContaining("No space left") });
  });
});

test("a wrong setting names its variable and the allowed values", () => {
  expect(() => readIoMode({ FRAMEFARM_IO: "aio" })).toThrow('FRAMEFARM_IO must be auto, uring or threads (got "aio")');
  expect(() => readIoMode({ FRAMEFARM_IO_DIRECT: "yes" })).toThrow('FRAMEFARM_IO_DIRECT must be 0 or 1 (got "yes")');
  expect(readIoMode({ FRAMEFARM_IO: "", FRAMEFARM_IO_DIRECT: "" })).toEqual(readIoMode({ FRAMEFARM_IO: "auto" }));
});
