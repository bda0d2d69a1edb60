// Draws the film that player.py packs. Places are in cells, from the south-west corner.
(() => {
  "use strict";
  const film = JSON.parse(document.getElementById("film").textContent);
  const find = (selector) => document.querySelector(`#player ${selector}`);
  const control = (name) => find(`[name=${name}]`);
  const [canvas, button, slider] = [find("canvas"), find("button"), control("month")];
  const pen = canvas.getContext("2d");
  const FRAMES_A_SECOND = 6;
  const SEA = [[8, 18, 48], [16, 52, 102], [18, 96, 140], [38, 148, 160]];
  const AGE = [[255, 255, 255], [255, 226, 110], [250, 160, 50], [230, 85, 30]];
  const lastFrame = film.months.length - 1;
  const step = film.months[1] ?? 1;
  let time = 0; // in frames; between two of them only while playing
  let playing = null;

  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  function unpacked({ low, high, log, codes }) {
    const all = bytes(codes);
    const share = (i) => Math.max(all[i] - 1, 0) / 254;
    const value = (i) => (log ? all[i] && low * (high / low) ** share(i) : low + (high - low) * share(i));
    return { low, high, share, value };
  }
  const seas = { sst: unpacked(film.sst), density: unpacked(film.density) };
  const efforts = new Map(film.effort.map(([gear, one]) => [gear, unpacked(one)]));
  const schools = { ...film.schools, ...Object.fromEntries(["x", "y", "tonnes"].map((key) => [key, unpacked(film.schools[key])])) };
  const tags = { ...film.tags, x: unpacked(film.tags.x), y: unpacked(film.tags.y), caught: bytes(film.tags.caught) };

  function colour(scale, share) {
    const place = share * (scale.length - 1);
    const below = Math.min(Math.floor(place), scale.length - 2);
    return `rgb(${scale[below].map((one, i) => Math.round(one + (place - below) * (scale[below + 1][i] - one)))})`;
  }
  const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
  const year = (frame) => film.firstYear + Math.floor(film.months[frame] / 12);
  const date = (frame) => `${new Date(2000, film.months[frame] % 12).toLocaleString("en", { month: "long" })} ${year(frame)}`;

  // One pixel of the page, in cells.
  const pixel = () => film.columns / canvas.clientWidth;

  function drawSea(frame) {
    const sea = seas[control("sea").value];
    pen.fillStyle = "#e4e4e4";
    pen.fillRect(0, 0, film.columns, film.rows);
    film.cells.forEach(([x, y], cell) => {
      pen.fillStyle = colour(SEA, sea.share(frame * film.cells.length + cell));
      pen.fillRect(x, y, 1 + pixel(), 1 + pixel());
    });
    pen.fillStyle = "#a39e93";
    pen.beginPath();
    for (const [west, south, east, north] of film.land) pen.rect(west, south, east - west, north - south);
    pen.fill();
  }

  function drawEffort(frame) {
    const effort = efforts.get(control("effort").value);
    if (!effort) return;
    pen.strokeStyle = "#9fe6a0";
    pen.lineWidth = pixel();
    film.cells.forEach(([x, y], cell) => {
      const side = Math.sqrt(effort.value(frame * film.cells.length + cell) / effort.high);
      if (side) pen.strokeRect(x + (1 - side) / 2, y + (1 - side) / 2, side, side);
    });
  }

  function drawSchools(frame) {
    const { ages, followed, x, y, tonnes } = schools;
    const largest = Math.max(film.columns, film.rows) / 27;
    pen.globalAlpha = 0.85;
    for (let age = 0; age < ages; age++) {
      pen.fillStyle = colour(AGE, age / Math.max(ages - 1, 1));
      for (let school = 0; school < followed; school++) {
        const now = (frame * ages + age) * followed + school;
        if (!tonnes.value(now)) continue;
        const next = frame < lastFrame && age + step < ages ? now + (ages + step) * followed : now;
        const along = (axis) => axis.value(now) + (time - frame) * (axis.value(next) - axis.value(now));
        pen.beginPath();
        pen.arc(along(x), along(y), largest * Math.cbrt(tonnes.value(now) / tonnes.high), 0, 2 * Math.PI);
        pen.fill();
      }
    }
    pen.globalAlpha = 1;
  }

  function drawTags(frame) {
    pen.strokeStyle = "#ff5ce1";
    pen.lineWidth = 1.5 * pixel();
    for (let tag = tags.first[frame]; tag < tags.first[frame + 1]; tag++) {
      const [x, y, arm] = [tags.x.value(tag), tags.y.value(tag), (tags.caught[tag] ? 4 : 1.2) * pixel()];
      pen.beginPath();
      pen.moveTo(x - arm, y - arm);
      pen.lineTo(x + arm, y + arm);
      pen.moveTo(x - arm, y + arm);
      pen.lineTo(x + arm, y - arm);
      pen.stroke();
    }
  }

  function label(text, x, y, align, weight = "") {
    pen.save();
    pen.translate(x, y);
    pen.scale(pixel(), -pixel());
    Object.assign(pen, { font: `${weight} 12px system-ui, sans-serif`, textAlign: align, textBaseline: "middle" });
    Object.assign(pen, { strokeStyle: "#081230", fillStyle: "white", lineWidth: 3, lineJoin: "round" });
    pen.strokeText(text, 0, 0);
    pen.fillText(text, 0, 0);
    pen.restore();
  }

  function drawZones() {
    pen.strokeStyle = "rgb(255 255 255 / 70%)";
    pen.lineWidth = 1.5 * pixel();
    pen.beginPath();
    for (const [x, y, toX, toY] of film.borders) {
      pen.moveTo(x, y);
      pen.lineTo(toX, toY);
    }
    pen.stroke();
    film.zones.forEach(([x, y], zone) => label(zone + 1, x, y, "center", "bold"));
  }

  function drawDegrees() {
    const [west, south] = film.corner;
    const [width, height] = [film.columns * film.degrees, film.rows * film.degrees];
    const apart = [1, 2, 5, 10, 20, 30, 60].find((one) => one >= Math.max(width, height) / 6);
    const name = (degrees, sides) => `${Math.abs(degrees)}°${degrees % 180 ? sides[+(degrees > 0)] : ""}`;
    const after = (start) => (Math.floor(start / apart + 0.3) + 1) * apart;
    for (let lon = after(west); lon < west + width - apart / 3; lon += apart) {
      label(name(((lon + 540) % 360) - 180, "WE"), (lon - west) / film.degrees, 10 * pixel(), "center");
    }
    for (let lat = after(south); lat < south + height - apart / 3; lat += apart) {
      label(name(lat, "SN"), film.columns - 4 * pixel(), (lat - south) / film.degrees, "right");
    }
  }

  function draw() {
    const frame = Math.floor(time);
    const scale = canvas.width / film.columns;
    pen.setTransform(scale, 0, 0, -scale, 0, canvas.height);
    drawSea(frame);
    drawEffort(frame);
    if (control("schools").checked) drawSchools(frame);
    if (control("tags").checked) drawTags(frame);
    if (control("zones").checked) drawZones();
    drawDegrees();
    slider.value = frame;
    find("output").value = `${date(frame)}: ${Math.round(film.biomass[frame]).toLocaleString("en")} t of fish`;
    slider.setAttribute("aria-valuetext", find("output").value);
    for (const end of ["x1", "x2"]) find("line").setAttribute(end, time / Math.max(lastFrame, 1));
  }

  function showKey(place, before, scale, after) {
    const bar = document.createElement("span");
    bar.style.background = `linear-gradient(to right, ${scale.map((one) => `rgb(${one})`)})`;
    find(place).replaceChildren(before, bar, after);
  }

  function refresh() {
    const { low, high } = seas[control("sea").value];
    const unit = control("sea").value === "sst" ? "°C" : "kg/km², log scale";
    showKey("#sea-key", `Sea ${number(low)}`, SEA, `${number(high)} ${unit}`);
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round((canvas.width * film.rows) / film.columns);
    draw();
  }

  function pause() {
    cancelAnimationFrame(playing);
    [playing, time, button.textContent] = [null, Math.floor(time), "Play"];
    draw();
  }

  function play() {
    const [from, began] = [time < lastFrame ? time : 0, performance.now()];
    const tick = () => {
      time = Math.min(from + ((performance.now() - began) / 1000) * FRAMES_A_SECOND, lastFrame);
      playing = requestAnimationFrame(tick);
      (time < lastFrame ? draw : pause)();
    };
    button.textContent = "Pause";
    tick();
  }

  const most = Math.max(...film.biomass) || 1;
  const curve = film.biomass.map((tonnes, frame) => `${frame / Math.max(lastFrame, 1)},${1 - tonnes / most}`).join(" ");
  find("polyline").setAttribute("points", curve);
  find("polygon").setAttribute("points", `0,1 ${curve} 1,1`);
  find(".years").firstElementChild.textContent = year(0);
  find(".years").lastElementChild.textContent = year(lastFrame);
  showKey("#age-key", `Age ${schools.youngest}`, AGE, `${schools.youngest + schools.ages - 1} months`);
  find("p").textContent = [
    `A school is drawn as a ball whose volume is its weight, up to ${number(schools.tonnes.high)} t.`,
    `Up to ${schools.followed} of each month's new schools are followed; the density counts them all.`,
    efforts.size ? "A green square's area is the gear's effort in that cell." : "",
    tags.caught.length ? "Pink marks are tagged fish, and large crosses their recaptures." : "",
    tags.every > 1 ? `One tag in ${tags.every} is shown.` : "",
    step > 1 ? `One month in ${step} is shown.` : "",
  ].join(" ");
  for (const gear of efforts.keys()) control("effort").add(new Option(gear));
  control("effort").selectedIndex = Math.min(efforts.size, 1);
  canvas.style.maxWidth = `${(38 * film.columns) / film.rows}rem`;
  slider.max = lastFrame;

  button.addEventListener("click", () => (playing === null ? play() : pause()));
  slider.addEventListener("input", () => {
    time = slider.valueAsNumber;
    pause();
  });
  for (const name of ["sea", "effort", "schools", "tags", "zones"]) control(name).addEventListener("change", refresh);
  addEventListener("resize", refresh);
  refresh();
})();
