// Over HTTPS only. It serves what outbox.js has kept, and with no signal any other page leads to the one that works.
const PAGE = "/field/";

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

async function answer(request) {
  const kept = await caches.match(request, { ignoreVary: true });
  if (kept) return kept;
  try {
    return await fetch(request);
  } catch (error) {
    if (request.mode === "navigate" && (await caches.match(PAGE, { ignoreVary: true }))) return Response.redirect(PAGE);
    throw error;
  }
}

// What a script fetches goes past, so that it can renew what is kept.
self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && event.request.destination) event.respondWith(answer(event.request));
});
