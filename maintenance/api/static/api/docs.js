"use strict";

SwaggerUIBundle({
  dom_id: "#docs",
  url: document.getElementById("docs").dataset.schema,
  deepLinking: true,
  defaultModelsExpandDepth: -1,
  // Its default is a service on the internet.
  validatorUrl: null,
});
