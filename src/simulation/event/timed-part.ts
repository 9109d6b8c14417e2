import type { EventHandle } from "../collections/event-heap.js";
import type { EventHandler } from "./event-list.js";
import { EventObserver } from "./observer.js";
import type { EventStationControl } from "./station-view.js";

/** A part of a station that schedules events of its own. */
export abstract class TimedPart extends EventObserver implements EventHandler {
  protected station!: EventStationControl;
  protected handler = 0;

  override attach(station: EventStationControl): void {
    this.station = station;
    this.handler = station.events.register(this);
  }

  fire(subject: number): void {
    const { station } = this;
    station.events.otherEvents++;
    station.beginEvent();
    this.occur(subject);
    station.completeEvent();
  }

  /** One of its events takes place. */
  protected abstract occur(subject: number): void;

  protected scheduleAfter(duration: number, priority: number, subject = 0): EventHandle {
    const { events } = this.station;
    return events.schedule(events.clock.after(duration), priority, this.handler, subject);
  }
}
