// Loaded into a worker: its threads give no answer while the file HOLD_WHILE exists, so a test need not race them.
const { existsSync } = require("node:fs");
const { isMainThread, MessagePort } = require("node:worker_threads");

const { postMessage } = MessagePort.prototype;
const never = new Int32Array(new SharedArrayBuffer(4));

if (!isMainThread) {
  MessagePort.prototype.postMessage = function (...message) {
    while (existsSync(process.env.HOLD_WHILE)) Atomics.wait(never, 0, 0, 10);
    postMessage.apply(this, message);
  };
}
