// Moves the front page's picture. The wind comes from windbook/front.py; this only interpolates it.
(() => {
  const { shape: [frames, rows, columns], size: [width, height], ...field } = window.wlFrontField;
  const figure = document.querySelector(".wl-front");
  const button = figure.querySelector("button");
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d");
  const image = context.createImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const palette = new Uint32Array(Uint8Array.from(atob(field.palette), c => c.charCodeAt()).buffer);
  // A character is a level, counted from "0", and the palette has eight colours to a level.
  const cube = new Float32Array(field.levels.length).map((_, i) => 8 * (field.levels.charCodeAt(i) - 48));
  const now = new Float32Array(rows * columns);
  const wide = new Float32Array(rows * width);

  // The cubic B-spline at a place on a ring of `count` points: four weights and their offsets.
  const spline = (place, count, stride) => {
    const whole = Math.floor(place), a = place - whole, b = 1 - a;
    const weights = [b ** 3 / 6, 2 / 3 - a * a + a ** 3 / 2, 2 / 3 - b * b + b ** 3 / 2, a ** 3 / 6];
    return [weights, [-1, 0, 1, 2].map(step => ((((whole + step) % count) + count) % count) * stride)];
  };

  // Interpolates in time, then along the wind, then across it. A phase of 1 is one period.
  const drawMap = phase => {
    const [[a, b, c, d], [i, j, k, l]] = spline(phase * frames, frames, now.length);
    for (let n = 0; n < now.length; n++)
      now[n] = a * cube[i + n] + b * cube[j + n] + c * cube[k + n] + d * cube[l + n];
    for (let x = 0; x < width; x++) {
      const place = (x + 0.5 - width / 2) * field.pixel[0] - phase * columns;
      const [[a, b, c, d], [i, j, k, l]] = spline(place, columns, 1);
      for (let row = 0, n = 0; row < rows; row++, n += columns)
        wide[row * width + x] = a * now[i + n] + b * now[j + n] + c * now[k + n] + d * now[l + n];
    }
    for (let y = 0; y < height; y++) {
      const place = (y + 0.5 - height / 2) * field.pixel[1] + (rows - 1) / 2;
      const [[a, b, c, d], [i, j, k, l]] = spline(place, rows, width);
      for (let x = 0; x < width; x++) {
        const level = a * wide[i + x] + b * wide[j + x] + c * wide[k + x] + d * wide[l + x];
        pixels[y * width + x] = palette[(level + 0.5) | 0];
      }
    }
    context.putImageData(image, 0, 0);
    if (!canvas.isConnected) figure.querySelector("img").after(canvas);
  };

  const drifting = figure.querySelectorAll("[data-loop]");
  const pens = figure.querySelectorAll(".wl-pen");
  const traces = [...figure.querySelectorAll("polyline")].map(line => [...line.points]);
  const drawMarks = phase => {
    for (const group of drifting) group.setAttribute("transform", `translate(${phase * group.dataset.loop})`);
    pens.forEach((pen, n) => {
      const x = pen.cx.baseVal.value - phase * pen.parentNode.querySelector("[data-loop]").dataset.loop;
      const next = traces[n].findIndex(point => point.x > x);
      const [p, q] = traces[n].slice(next - 1, next + 1);
      pen.setAttribute("cy", p.y + ((q.y - p.y) * (x - p.x)) / (q.x - p.x));
    });
  };

  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  let playing = !calm.matches, onScreen = false, phase = 0, last, request;

  const step = time => {
    request = requestAnimationFrame(step);
    if (time - last < 20) return; // the wind would move by less than a pixel
    phase = (phase + (time - (last ?? time)) / 1000 / field.period) % 1;
    last = time;
    drawMap(field.start + phase);
    drawMarks(phase);
  };

  const update = () => {
    button.textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(request);
    last = undefined;
    if (playing && onScreen && !document.hidden) request = requestAnimationFrame(step);
  };

  button.hidden = false;
  button.addEventListener("click", () => { playing = !playing; update(); });
  calm.addEventListener("change", () => { playing &&= !calm.matches; update(); });
  document.addEventListener("visibilitychange", update);
  new IntersectionObserver(entries => { onScreen = entries.at(-1).isIntersecting; update(); }).observe(figure);
})();
