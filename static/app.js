"use strict";

htmx.onLoad((content) => {
  for (const time of content.querySelectorAll("time[datetime]")) {
    time.textContent = new Date(time.dateTime).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  }
});

// A refused form comes back with its errors, which is an answer and no failure.
document.addEventListener("htmx:beforeSwap", (event) => {
  if ([409, 422].includes(event.detail.xhr.status)) Object.assign(event.detail, { shouldSwap: true, isError: false });
});

// Without this, the progress of a run would just freeze when the server stops.
document.addEventListener("htmx:afterRequest", (event) => {
  if (!event.detail.successful) return;
  document.getElementById("offline").hidden = true;
  if (event.detail.requestConfig.verb !== "get") document.getElementById("disk-full").hidden = true;
});
const NOTICES = { 401: "signed-out", 403: "signed-out", 404: "signed-out", 507: "disk-full" };
for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(failure, (event) => {
    const notice = document.getElementById(NOTICES[event.detail.xhr?.status]);
    (notice ?? document.getElementById("offline")).hidden = false;
  });
}
