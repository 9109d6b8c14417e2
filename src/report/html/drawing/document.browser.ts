export function drawingDocument(): Document {
  if (typeof document === "undefined") throw new Error("plots can be drawn in a page, but not in a worker");
  return document;
}
