const PLAY_SECONDS = 6;
const RADIANS_PER_PIXEL = 0.008;

async function inflate(text) {
  const bytes = Uint8Array.from(atob(text), (mark) => mark.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** Undoes `_packed` of player.py. Sums wrap at 16 bits, as the differences did. */
function unpack(bytes, vertices) {
  const values = new Int16Array(bytes.length / 2), frameSize = 4 * vertices;
  for (let at = 0, change = 0; at < values.length; at++) {
    const folded = bytes[at] | (bytes[values.length + at] << 8);
    change = (at % vertices ? change : 0) + ((folded >> 1) ^ -(folded & 1));
    values[at] = change + (at < frameSize ? 0 : values[at - frameSize]);
  }
  return (frame) => values.subarray(frame * frameSize, (frame + 1) * frameSize);
}

class Player {
  constructor(root) {
    this.root = root;
    this.data = JSON.parse(root.querySelector("script").textContent);
    [this.canvas, this.slider, this.readout, this.playButton] =
      [".view", "input", ".readout", ".play"].map((name) => root.querySelector(name));
    this.modelButtons = [...root.querySelectorAll(".models button")];
    this.raster = new Raster(this.canvas, this.data);
    this.timeMs = this.data.time_ms;
    this.resetView();
  }

  async start() {
    if (typeof DecompressionStream === "undefined") {
      this.readout.textContent = "This view needs a browser from 2023 or later.";
      return;
    }
    this.triangles = new Uint16Array((await inflate(this.data.triangles)).buffer);
    this.drawScale();
    await this.choose(0);
    this.listen();
  }

  resetView() {
    const [azimuth, elevation] = this.data.view;
    this.view = { azimuth, elevation, zoom: 1, shiftX: 0, shiftY: 0 };
  }

  /** Time and view stay, so that models can be compared by switching between them. */
  async choose(index) {
    const clip = this.data.clips[(this.chosen = index)];
    const [shapes, firstGone] = await Promise.all([inflate(clip.shapes), inflate(clip.deleted)]);
    if (this.chosen !== index) return;
    this.clip = { frames: clip.frames, shapeAt: unpack(shapes, this.data.vertices), firstGone };
    this.modelButtons.forEach((button, k) => button.setAttribute("aria-pressed", k === index));
    this.slider.max = clip.frames.length - 1;
    this.draw(true);
  }

  listen() {
    const { canvas, slider } = this;
    const onClick = (name, action) => this.root.querySelector(name).addEventListener("click", action);
    this.modelButtons.forEach((button, index) => button.addEventListener("click", () => this.choose(index)));
    onClick(".play", () => this.setPlaying(!this.playing));
    onClick(".zoom-in", () => this.zoom(1.25));
    onClick(".zoom-out", () => this.zoom(0.8));
    onClick(".reset", () => (this.resetView(), this.redraw()));
    slider.addEventListener("input", () => {
      this.timeMs = this.clip.frames[slider.value].time_ms;
      this.setPlaying(false);
    });
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.pointer = event;
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!canvas.hasPointerCapture(event.pointerId) || event.pointerId !== this.pointer.pointerId) return;
      this.drag(event.clientX - this.pointer.clientX, event.clientY - this.pointer.clientY, event.shiftKey);
      this.pointer = event;
    });
    canvas.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
      if (!step) return;
      event.preventDefault();
      this.drag(...step, event.shiftKey);
    });
    window.addEventListener("resize", () => this.redraw());
  }

  drag(right, down, moving) {
    const { view } = this;
    if (moving) {
      view.shiftX += right / this.canvas.clientHeight;
      view.shiftY += down / this.canvas.clientHeight;
    } else {
      view.azimuth -= right * RADIANS_PER_PIXEL;
      view.elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, view.elevation + down * RADIANS_PER_PIXEL));
    }
    this.redraw();
  }

  zoom(factor) {
    this.view.zoom = Math.max(0.1, Math.min(12, this.view.zoom * factor));
    this.redraw();
  }

  setPlaying(playing) {
    this.playing = playing;
    this.lastTick = performance.now();
    this.playButton.textContent = playing ? "Pause" : "Play";
    this.redraw();
  }

  /** A quick picture now, and a sharp one once nothing moves. */
  redraw() {
    clearTimeout(this.sharpen);
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      if (this.playing) this.advance();
      this.draw(false);
      if (this.playing) this.redraw();
      else this.sharpen = setTimeout(() => this.draw(true), 200);
    });
  }

  advance() {
    const { frames } = this.clip, now = performance.now();
    const first = frames[0].time_ms, last = frames.at(-1).time_ms;
    this.timeMs += ((last - first) * Math.min(now - this.lastTick, 200)) / (1000 * PLAY_SECONDS);
    this.lastTick = now;
    if (this.timeMs > last + 0.05 * (last - first)) this.timeMs = first;
  }

  draw(sharp) {
    const { canvas, clip, raster, data } = this;
    const gaps = clip.frames.map((frame) => Math.abs(frame.time_ms - this.timeMs));
    const index = gaps.indexOf(Math.min(...gaps)), frame = clip.frames[index];
    const density = sharp ? 2 : 1;
    raster.begin(density * Math.max(1, canvas.clientWidth), density * Math.max(1, canvas.clientHeight), this.view);
    [...data.plates, ...frame.weights].forEach((plate) => raster.plate(plate));
    raster.body(clip.shapeAt(index), data.steps, this.triangles, (triangle) => index < clip.firstGone[triangle]);
    frame.balls.forEach((ball) => raster.ball(ball));
    raster.end();
    this.slider.value = index;
    const peak = frame.peak_mpa === null ? "" : `, max ${Number(frame.peak_mpa.toPrecision(4))} MPa`;
    this.readout.textContent = `${Number(frame.time_ms.toPrecision(3))} ms${peak}`;
  }

  drawScale() {
    const scale = this.root.querySelector(".scale canvas"), image = new ImageData(scale.width, 1);
    for (let k = 0; k < scale.width; k++) image.data.set([...this.data.palette.slice(3 * k, 3 * k + 3), 255], 4 * k);
    scale.getContext("2d").putImageData(image, 0, 0);
  }
}

document.querySelectorAll(".player").forEach((root) => new Player(root).start());
