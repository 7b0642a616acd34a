// A worker. The page keeps one for its listener, and starts another for each rebuild.

import { Listener } from "./listener.ts";
import type { ListenerRequest, RebuildRequest } from "./messages.ts";
import { rebuild } from "./rebuild.ts";

const post = (update: unknown) => postMessage(update);
const listener = new Listener(post);

addEventListener("message", ({ data }: MessageEvent<ListenerRequest | RebuildRequest>) => {
  if ("plan" in data) rebuild(data, post);
  else listener.handle(data);
});
