// Draws each element with data-map. The server sends only what is in view, as clusters where that is a lot.
// Leaflet takes strings as HTML, so all text from the server reaches it as elements made by `element`.
"use strict";

{
  const MAX_ZOOM = 22;
  const LAST_TILE_ZOOM = 19;
  const CLUSTER_PIXELS = 36;
  const language = document.documentElement.lang;
  // Pages group thousands by a space where the browser would use a point.
  const written = (number) =>
    new Intl.NumberFormat(language).formatToParts(number).map(({ type, value }) => (type === "group" && value === "." ? "\u00a0" : value)).join("");
  const short = new Intl.NumberFormat(language, { notation: "compact" });

  const element = (tag, className, ...children) => {
    const made = Object.assign(document.createElement(tag), { className });
    made.append(...children);
    return made;
  };

  const shown = (value) => (typeof value === "number" ? written(value) : value);

  const popup = (layer, point) => {
    const facts = layer.columns.flatMap((label, index) =>
      point.values[index] === null ? [] : [element("div", "", element("dt", "", label), element("dd", "", shown(point.values[index])))],
    );
    return element("dl", "facts", ...facts);
  };

  // The server's grid knows nothing of the screen, so on a small one its clusters would cover each other.
  const apart = (clusters, map) => {
    const kept = [];
    for (const cluster of [...clusters].sort((a, b) => b.count - a.count)) {
      const pixel = map.latLngToContainerPoint([cluster.latitude, cluster.longitude]);
      const near = kept.find((other) => other.pixel.distanceTo(pixel) < CLUSTER_PIXELS);
      if (near) near.count += cluster.count;
      else kept.push({ ...cluster, pixel });
    }
    return kept;
  };

  class TreeMap {
    constructor(root) {
      this.root = root;
      this.status = root.querySelector(".map-status");
      this.layers = new Map();
    }

    async fetch(query = "") {
      this.request?.abort();
      const request = (this.request = new AbortController());
      try {
        const response = await fetch(this.root.dataset.map + query, { signal: request.signal });
        if (response.ok) return await response.json();
      } catch {
        if (request.signal.aborted) return null;
      }
      this.status.textContent = this.root.dataset.failed;
      return null;
    }

    async start() {
      const data = await this.fetch();
      if (!data) return;
      if (!data.bounds) {
        this.status.textContent = this.root.dataset.empty;
        return;
      }
      const view = this.root.querySelector(".map-view");
      view.hidden = false;
      this.map = L.map(view, { preferCanvas: true, maxZoom: MAX_ZOOM, zoomControl: false });
      L.control.zoom({ zoomInTitle: this.root.dataset.zoomIn, zoomOutTitle: this.root.dataset.zoomOut }).addTo(this.map);
      const [west, south, east, north] = data.bounds;
      this.map.fitBounds([[south, west], [north, east]], { padding: [24, 24], maxZoom: LAST_TILE_ZOOM });
      L.control.scale().addTo(this.map);
      this.addTiles();
      if (data.boundary) L.geoJSON(data.boundary, { interactive: false, style: { color: "#14382a", weight: 2, fillOpacity: 0.06 } }).addTo(this.map);
      this.map.on("moveend", () => this.refresh());
      this.refresh();
    }

    addTiles() {
      const { tiles, credit } = this.root.dataset;
      const attribution = element("span", "", credit).innerHTML;
      // Tile servers ask for the site's name, which the pages' own referrer policy withholds.
      const options = { attribution, maxZoom: MAX_ZOOM, maxNativeZoom: LAST_TILE_ZOOM, referrerPolicy: "origin" };
      if (tiles) L.tileLayer(tiles, options).addTo(this.map);
    }

    async refresh() {
      const data = await this.fetch(`?bbox=${this.map.getBounds().toBBoxString()}`);
      if (!data) return;
      data.layers.forEach((layer) => this.draw(layer));
      this.status.textContent = data.layers.length ? this.root.dataset.hint : this.root.dataset.noTables;
    }

    addLayer({ title, kind }) {
      const group = L.layerGroup().addTo(this.map);
      const box = Object.assign(element("input", ""), { type: "checkbox", checked: true });
      box.addEventListener("change", () => (box.checked ? group.addTo(this.map) : group.remove()));
      const count = element("span", "muted");
      this.root.querySelector(".map-key").append(element("label", kind, box, `${title}: `, count));
      return this.layers.set(title, { group, count }).get(title);
    }

    draw(layer) {
      const { group, count } = this.layers.get(layer.title) ?? this.addLayer(layer);
      count.textContent = `${written(layer.total)} ${this.root.dataset.inView}`;
      group.clearLayers();
      const color = getComputedStyle(this.root).getPropertyValue(`--${layer.kind}`);
      for (const point of layer.points) {
        const at = [point.latitude, point.longitude];
        const style = { color, radius: layer.kind === "plots" ? 7 : 4, weight: 1.5, fillOpacity: point.faint ? 0 : 0.75 };
        // The pop-up belongs to the map, so that it outlives the redrawing that its own panning causes.
        L.circleMarker(at, { ...style, bubblingMouseEvents: false })
          .on("click", () => this.map.openPopup(popup(layer, point), at, { minWidth: 180 }))
          .addTo(group);
      }
      for (const cluster of apart(layer.clusters, this.map)) {
        const at = [cluster.latitude, cluster.longitude];
        const html = element("span", "", short.format(cluster.count));
        L.marker(at, { icon: L.divIcon({ html, className: `map-cluster ${layer.kind}`, iconSize: [CLUSTER_PIXELS, CLUSTER_PIXELS] }) })
          .on("click", () => this.map.setView(at, this.map.getZoom() + 2))
          .addTo(group);
      }
    }
  }

  document.querySelectorAll("[data-map]").forEach((root) => new TreeMap(root).start());
}
