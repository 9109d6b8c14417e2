import type { ChainModel, ContentionModel, EventModel, ModelBase, NetworkModel, SlottedModel } from "./model.js";

/** The part of a model that says what the system is, without what is asked of it. */
export type System = SlottedSystem | ContentionSystem | EventSystem | NetworkSystem | ChainSystem;

export type SlottedSystem = Omit<SlottedModel, keyof ModelBase>;
export type ContentionSystem = Omit<ContentionModel, keyof ModelBase>;
export type EventSystem = Omit<EventModel, keyof ModelBase>;
export type NetworkSystem = Omit<NetworkModel, keyof ModelBase>;
export type ChainSystem = Omit<ChainModel, keyof ModelBase>;
