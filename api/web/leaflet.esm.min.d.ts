// What the dashboard uses of Leaflet 1.7, which Debian ships without types.

export type Pair = [latitude: number, longitude: number];
export interface LatLng {
  lat: number;
  lng: number;
}
export interface Coords {
  x: number;
  y: number;
  z: number;
}

export class Evented {
  on(type: string, handler: (event: any) => void): this;
}
export class Layer extends Evented {
  addTo(target: Map | LayerGroup): this;
  remove(): this;
  bindTooltip(content: HTMLElement, options?: object): this;
}
export class LayerGroup extends Layer {
  clearLayers(): this;
}
export class Popup extends Layer {
  setLatLng(at: LatLng): this;
  setContent(content: HTMLElement): this;
  openOn(map: Map): this;
}
export class GridLayer extends Layer {
  createTile(coords: Coords, done: (error: unknown, tile: HTMLElement) => void): HTMLElement;
}
export class Map extends Evented {
  setView(centre: Pair, zoom: number, options?: object): this;
  fitBounds(corners: Pair[], options?: object): this;
  getBounds(): { contains(at: Pair): boolean };
  getCenter(): LatLng;
  getZoom(): number;
  getContainer(): HTMLElement;
  invalidateSize(options?: object): this;
  closePopup(): this;
  createPane(name: string): HTMLElement;
  latLngToContainerPoint(at: Pair): { x: number; y: number };
}

export class Renderer extends Layer {}

export function canvas(options: object): Renderer;
export function polygon(shapes: number[][][][], options: object): Layer;
export function map(element: HTMLElement, options: object): Map;
export function gridLayer(options: object): GridLayer;
export function layerGroup(): LayerGroup;
export function geoJSON(data: object, options: object): LayerGroup;
export function marker(at: Pair, options: object): Layer;
export function rectangle(corners: Pair[], options: object): Layer;
export function divIcon(options: { html: Element; className: string; iconSize: Pair }): object;
export function latLng(latitude: number, longitude: number): LatLng;
export function popup(options?: object): Popup;
export const control: { scale(options: object): { addTo(map: Map): void } };
