/** The worker, which does one job at a time, and is replaced if one takes too long. */

import type { Jobs, Outcome } from "./jobs.js";

const MOST_SECONDS = 15;

let worker: Promise<Worker> | undefined;
let lastJob: Promise<unknown> = Promise.resolve();

function started(): Promise<Worker> {
  const own = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  return new Promise((resolve, reject) => {
    own.onmessage = () => {
      resolve(own);
    };
    own.onerror = () => {
      reject(new Error("The WebAssembly module could not be loaded."));
    };
  });
}

async function perform<Result>(job: object): Promise<Outcome<Result>> {
  try {
    const own = await (worker ??= started());
    return await new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        own.terminate();
        reject(
          new Error(`This was stopped after ${String(MOST_SECONDS)} seconds. The command has no such limit.`),
        );
      }, MOST_SECONDS * 1000);
      own.onmessage = ({ data }: MessageEvent<Outcome<Result>>) => {
        clearTimeout(timer);
        resolve(data);
      };
      own.postMessage(job);
    });
  } catch (error) {
    worker = undefined;
    return { error: { message: (error as Error).message, advice: [] }, warnings: [] };
  }
}

/** The outcome is `undefined` if the job was no longer wanted, when its turn came or when it was done. */
export function ask<Name extends keyof Jobs>(
  name: Name,
  given: Jobs[Name]["given"],
  isWanted: () => boolean = () => true,
): Promise<Outcome<Jobs[Name]["result"]> | undefined> {
  const outcome = lastJob.then(() =>
    isWanted() ? perform<Jobs[Name]["result"]>({ name, given }) : undefined,
  );
  lastJob = outcome;
  return outcome.then((own) => (isWanted() ? own : undefined));
}
