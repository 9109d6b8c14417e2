/** The state of the servers under `server.activation`. They go round in this order, all together. */
export type ServerMode = "off" | "setup" | "on" | "shutdown";
