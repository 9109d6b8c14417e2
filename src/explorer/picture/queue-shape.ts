/** The geometry of one queue: a line that fills from the right, and beside it the seats of those in service. */

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Room extends Point {
  readonly width: number;
  readonly height: number;
  /** The distance between two customers. */
  readonly pitch: number;
}

/** The share of the width that the seats may take, and the most rows that they have. */
const [SEAT_SHARE, MOST_ROWS] = [0.42, 4];

export class QueueShape {
  readonly room: Room;
  /** How many can be drawn. The others are given as a number. */
  readonly seats: number;
  readonly places: number;
  /** The seats that are drawn even when empty. There are none unless each seat stands for a server. */
  readonly servers: number;
  readonly middle: number;
  /** The right end of the line. */
  readonly head: number;
  private readonly rows: number;

  constructor(room: Room, inService: number, servers: number) {
    const { x, y, width, height, pitch } = room;
    const mostColumns = Math.floor((SEAT_SHARE * width) / pitch);
    const mostRows = Math.min(MOST_ROWS, Math.floor(height / pitch));
    this.room = room;
    this.seats = Math.min(inService, mostRows * mostColumns);
    this.servers = inService === servers ? this.seats : 0;
    const columns = Math.ceil(this.seats / mostRows);
    this.rows = Math.ceil(this.seats / columns);
    this.middle = y + height / 2;
    this.head = x + width - (columns + 0.4) * pitch;
    this.places = Math.floor((this.head - x) / pitch);
  }

  /** Those who do not fit share the last place. */
  inLine(place: number): Point {
    return { x: this.head - (Math.min(place, this.places - 1) + 0.5) * this.room.pitch, y: this.middle };
  }

  inSeat(place: number): Point {
    const { pitch } = this.room;
    const seat = Math.min(place, this.seats - 1);
    const [column, row] = [Math.floor(seat / this.rows), seat % this.rows];
    return { x: this.head + (column + 0.9) * pitch, y: this.middle + (row - (this.rows - 1) / 2) * pitch };
  }

  /** Those who were served go on to the right, and the others drop out below. */
  onWayOut(wasServed: boolean): Point {
    const { x, width, pitch } = this.room;
    return wasServed ? { x: x + width + pitch, y: this.middle } : { x: x + pitch, y: this.middle + 1.5 * pitch };
  }
}
