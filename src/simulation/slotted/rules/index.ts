import type { SlottedModel } from "../../../scenario/model/model.js";
import type { Streams } from "../../random/streams.js";
import type { SlotSource } from "../arrivals/source.js";
import { SlottedActivationRule } from "./activation.js";
import { BatchRule } from "./batch.js";
import { ImmediateStartRule, type SlottedStartRule } from "./rule.js";
import type { BatchTimeout } from "./timeout.js";

export function startRule(
  { server }: SlottedModel,
  timeout: BatchTimeout | undefined,
  streams: Streams,
  source: SlotSource,
): SlottedStartRule {
  const whileOn = server.batch ? new BatchRule(server.batch, timeout, streams, source) : new ImmediateStartRule();
  return server.activation ? new SlottedActivationRule(server.activation, whileOn, streams, source) : whileOn;
}
