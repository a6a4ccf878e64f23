// Noting a leak, a crack or a broken cap, with a photo.

import { element } from "../dom.js";
import { address, go, saving, say, screen } from "./page.js";
import { record, state } from "./state.js";

const PHOTO_SIDE = 1600; // Pixels, as the server keeps it.
const PHOTO_CHARACTERS = 3_000_000; // Within the server's limit.

/** A JPEG, as a data address. */
async function shrunk(file) {
  const image = await createImageBitmap(file);
  const scale = Math.min(1, PHOTO_SIDE / Math.max(image.width, image.height));
  const canvas = element("canvas", { width: Math.ceil(image.width * scale), height: Math.ceil(image.height * scale) });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  image.close();
  const fine = canvas.toDataURL("image/jpeg", 0.82);
  return fine.length <= PHOTO_CHARACTERS ? fine : canvas.toDataURL("image/jpeg", 0.5);
}

export function findingScreen(key, date, reader) {
  const parts = screen("finding");
  const fields = parts.form.elements;
  const instrument = state.pack.instruments[Number(key)];
  const back = !instrument ? "#" : date ? address("read", date, reader, key) : address("instrument", key);
  const here = instrument && `${instrument.tag}, ${instrument.place}`;
  const galleries = state.pack.networks.flatMap((network) => network.galleries.map(({ name }) => name));
  const places = new Set([...galleries, ...Object.values(state.pack.instruments).map(({ place }) => place)]);
  parts.places.append(...[...places].map((value) => element("option", { value })));
  fields.place.value = here ?? "";
  let photo = Promise.resolve();
  fields.photo.addEventListener("change", async () => {
    if (!fields.photo.files.length) return;
    photo = shrunk(fields.photo.files[0]).catch(() => undefined);
    const picture = await photo;
    [parts.preview.hidden, parts.fault.hidden] = [!picture, Boolean(picture)];
    if (picture) parts.preview.src = picture;
  });
  parts.form.addEventListener("submit", saving(async () => {
    const where = fields.place.value === here ? { instrument: Number(key), tag: instrument.tag, place: instrument.place } : { place: fields.place.value.trim() };
    await record({ kind: "finding", finding: fields.kind.value, note: fields.note.value, ...where }, (await photo)?.split(",")[1]);
    go(back, say("savedFinding"));
  }));
  return { back };
}
