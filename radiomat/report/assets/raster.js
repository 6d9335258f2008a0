"use strict";

const NO_VALUE = 255;
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** A z-buffer on a 2D canvas. It needs no WebGL, so it also works over remote desktops. */
class Raster {
  constructor(canvas, { palette, lamp, ground, pivot, reach }) {
    Object.assign(this, { canvas, palette, lamp, ground, pivot, reach });
    const half = [lamp[0], lamp[1], lamp[2] + 1];
    this.halfway = half.map((part) => part / Math.hypot(...half));
  }

  /** Starts a picture. Lengths are in units of the body's diagonal. */
  begin(width, height, { azimuth, elevation, zoom, shiftX, shiftY }) {
    if (this.image?.width !== width || this.image?.height !== height) {
      Object.assign(this.canvas, { width, height });
      this.image = new ImageData(width, height);
      this.nearness = new Float32Array(width * height);
    }
    this.image.data.fill(255);
    this.nearness.fill(-Infinity);
    const [sa, ca, se, ce] = [Math.sin(azimuth), Math.cos(azimuth), Math.sin(elevation), Math.cos(elevation)];
    this.axes = [[-sa, ca, 0], [-ca * se, -sa * se, ce], [ca * ce, sa * ce, se]];
    this.scale = 0.38 * zoom * Math.min(width / this.reach[0], height / this.reach[1]);
    const [right, up] = this.axes.map((axis) => this.scale * dot(axis, this.pivot));
    this.origin = [width / 2 + shiftX * height - right, height / 2 + shiftY * height + up];
  }

  end() {
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
  }

  /** Column, row and nearness, in pixels. */
  project(point) {
    const [right, up, near] = this.axes.map((axis) => this.scale * dot(axis, point));
    return [this.origin[0] + right, this.origin[1] - up, near];
  }

  /** The share of a surface's own colour, and the white on top of it, for a normal as the eye sees it. */
  light(x, y, z) {
    const { lamp, halfway } = this;
    const lit = Math.max(0, x * lamp[0] + y * lamp[1] + z * lamp[2]);
    const gloss = Math.max(0, x * halfway[0] + y * halfway[1] + z * halfway[2]);
    const rim = Math.min(1, 1 - z) ** 3;
    return [0.58 + 0.46 * lit, 255 * (0.2 * gloss ** 40 + 0.1 * gloss ** 4 + 0.16 * rim)];
  }

  paint(pixel, colour, share, white) {
    const { palette } = this, { data } = this.image;
    data[4 * pixel] = palette[3 * colour] * share + white;
    data[4 * pixel + 1] = palette[3 * colour + 1] * share + white;
    data[4 * pixel + 2] = palette[3 * colour + 2] * share + white;
  }

  /** A disc behind all else. A wall that faces away would hide the body, and is not drawn. */
  plate([x, y, z, nx, ny, nz, radius]) {
    const [a, b, c] = this.axes.map((axis) => dot(axis, [nx, ny, nz]));
    if (c < 0.01) return;
    const [column0, row0] = this.project([x, y, z]);
    const { width, height, data } = this.image, reach = radius * this.scale;
    const [red, green, blue] = this.ground;
    for (let row = 0; row < height; row++) {
      for (let column = 0; column < width; column++) {
        const right = column - column0, up = row0 - row, near = (a * right + b * up) / c;
        if (right * right + up * up + near * near > reach * reach) continue;
        const at = 4 * (row * width + column);
        data[at] = red, data[at + 1] = green, data[at + 2] = blue;
      }
    }
  }

  ball([x, y, z, radius]) {
    const [column0, row0, near0] = this.project([x, y, z]);
    const { width, height } = this.image, reach = radius * this.scale;
    for (let row = Math.max(0, Math.ceil(row0 - reach)); row < Math.min(height, row0 + reach); row++) {
      for (let column = Math.max(0, Math.ceil(column0 - reach)); column < Math.min(width, column0 + reach); column++) {
        const right = (column - column0) / reach, up = (row0 - row) / reach;
        const near = Math.sqrt(1 - right * right - up * up), pixel = row * width + column;
        if (!(near0 + near * reach > this.nearness[pixel])) continue;
        this.nearness[pixel] = near0 + near * reach;
        this.paint(pixel, NO_VALUE, ...this.light(right, up, near));
      }
    }
  }

  /** `shape` holds all x, then all y, all z and all colour numbers. `shown` tells which triangles to draw. */
  body(shape, steps, triangles, shown) {
    const count = shape.length / 4;
    const points = Array.from({ length: count }, (_, v) =>
      this.project([shape[v] / steps, shape[count + v] / steps, shape[2 * count + v] / steps]));
    const smooth = points.map(() => [0, 0, 0]), facing = [];
    for (let t = 0; 3 * t < triangles.length; t++) {
      if (!shown(t)) continue;
      const corners = [triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]];
      const normal = normalOf(points[corners[0]], points[corners[1]], points[corners[2]]);
      for (const v of corners) for (let k = 0; k < 3; k++) smooth[v][k] += normal[k];
      if (normal[2] > 1e-6) facing.push([corners, normal]);
    }
    const normals = smooth.map(unit), lights = normals.map((normal) => this.light(...normal));
    // A mesh that has blown up may cover the picture thousands of times, which would freeze the page.
    this.pixelsLeft = 60 * this.nearness.length;
    for (const [corners, normal] of facing) {
      const flat = unit(normal), creased = corners.some((v) => dot(normals[v], flat) < 0.75);
      const light = creased ? this.light(...flat) : null;
      this.triangle(...corners.map((v) => [...points[v], shape[3 * count + v], ...(light ?? lights[v])]));
    }
  }

  /** Each corner is column, row, nearness, colour number, share and white. */
  triangle(a, b, c) {
    const { width, height } = this.image, { nearness } = this;
    const left = Math.max(0, Math.ceil(Math.min(a[0], b[0], c[0]))), right = Math.min(width - 1, Math.max(a[0], b[0], c[0]));
    const top = Math.max(0, Math.ceil(Math.min(a[1], b[1], c[1]))), bottom = Math.min(height - 1, Math.max(a[1], b[1], c[1]));
    if (left > right || top > bottom || (this.pixelsLeft -= (right - left) * (bottom - top)) < 0) return;
    const area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const v = ((column - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (row - a[1])) / area;
        const w = ((b[0] - a[0]) * (row - a[1]) - (column - a[0]) * (b[1] - a[1])) / area;
        const u = 1 - v - w, pixel = row * width + column;
        if (u < -1e-9 || v < -1e-9 || w < -1e-9) continue;
        const near = u * a[2] + v * b[2] + w * c[2];
        if (near <= nearness[pixel]) continue;
        nearness[pixel] = near;
        const colour = Math.round(u * a[3] + v * b[3] + w * c[3]);
        this.paint(pixel, colour, u * a[4] + v * b[4] + w * c[4], u * a[5] + v * b[5] + w * c[5]);
      }
    }
  }
}

function unit([x, y, z]) {
  const length = Math.sqrt(x * x + y * y + z * z) || 1;
  return [x / length, y / length, z / length];
}

/** Of three projected corners, as right, up and towards the eye. Rows count downwards. */
function normalOf(a, b, c) {
  const ux = b[0] - a[0], uy = a[1] - b[1], uz = b[2] - a[2];
  const vx = c[0] - a[0], vy = a[1] - c[1], vz = c[2] - a[2];
  return [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
}
