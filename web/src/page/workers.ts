// Starts workers, whose script the build puts into the page's own.

declare const WORKER_SOURCE: string;

const url = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

export interface Helper<Request> {
  send(request: Request): void;
  /** Ends the worker at once. Nothing more is heard from it. */
  end(): void;
}

export function startWorker<Request, Update>(
  onUpdate: (update: Update) => void,
  onCrash: (cause: string) => void,
): Helper<Request> {
  const worker = new Worker(url);
  worker.onmessage = ({ data }) => onUpdate(data);
  worker.onerror = ({ message }) => onCrash(message ?? "the worker could not start");
  return {
    send: (request) => worker.postMessage(request),
    end() {
      worker.onmessage = null;
      worker.terminate();
    },
  };
}
