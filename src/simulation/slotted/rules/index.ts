import type { SlottedModel } from "../../../scenario/model/model.js";
import type { Streams } from "../../random/streams.js";
import type { SlotSource } from "../arrivals/source.js";
import { ActivationRule } from "./activation.js";
import { BatchRule } from "./batch.js";
import { AtOnce, type StartRule } from "./rule.js";
import type { Timeout } from "./timeout.js";

export function startRule(
  { server }: SlottedModel,
  timeout: Timeout | undefined,
  streams: Streams,
  source: SlotSource,
): StartRule {
  const whileOn = server.batch ? new BatchRule(server.batch, timeout, streams, source) : new AtOnce();
  return server.activation ? new ActivationRule(server.activation, whileOn, streams, source) : whileOn;
}
