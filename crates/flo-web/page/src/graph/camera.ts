// Pan and zoom, from d3-zoom.

import { select } from "d3-selection";
import { type ZoomTransform, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import type { Frame } from "../answers";

const MARGIN = 28;
const LARGEST_FIT = 1.2;
/** Below this, the text of a node cannot be read. */
const LEGIBLE = 0.6;

export class Camera {
  /** Until the user moves it, it keeps the whole graph in sight. */
  private isFitting = true;
  private scene = { width: 1, height: 1 };
  private readonly zoom = zoom<SVGSVGElement, unknown>().scaleExtent([0.02, 3]);
  private readonly resizing = new ResizeObserver(() => this.isFitting && this.fit());

  constructor(
    private readonly canvas: SVGSVGElement,
    layer: SVGGElement,
  ) {
    this.zoom.clickDistance(4).on("zoom", (event) => {
      this.isFitting &&= !event.sourceEvent;
      layer.setAttribute("transform", event.transform.toString());
    });
    select(canvas).call(this.zoom).on("dblclick.zoom", null);
    this.resizing.observe(canvas);
  }

  dispose(): void {
    this.resizing.disconnect();
  }

  setScene(width: number, height: number): void {
    this.scene = { width, height };
    if (this.isFitting) this.fit();
  }

  fit(): void {
    const [{ width, height }, { clientWidth, clientHeight }] = [this.scene, this.canvas];
    const scales = [(clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * MARGIN) / height];
    this.centreOn([0, 0, width, height], Math.max(0.02, Math.min(LARGEST_FIT, ...scales)));
    this.isFitting = true;
  }

  zoomBy(factor: number): void {
    this.isFitting = false;
    this.zoom.scaleBy(select(this.canvas), factor);
  }

  /** It moves only if the frame is out of sight or too small. */
  reveal(frame: Frame): void {
    const [left, top, width, height] = frame;
    const now: ZoomTransform = zoomTransform(this.canvas);
    const isInSight =
      now.applyX(left) >= 0 &&
      now.applyY(top) >= 0 &&
      now.applyX(left + width) <= this.canvas.clientWidth &&
      now.applyY(top + height) <= this.canvas.clientHeight;
    if (isInSight && now.k >= LEGIBLE) return;
    this.isFitting = false;
    this.centreOn(frame, now.k >= LEGIBLE ? now.k : 1);
  }

  private centreOn([left, top, width, height]: Frame, scale: number): void {
    const transform = zoomIdentity
      .translate(this.canvas.clientWidth / 2, this.canvas.clientHeight / 2)
      .scale(scale)
      .translate(-left - width / 2, -top - height / 2);
    this.zoom.transform(select(this.canvas), transform);
  }
}
