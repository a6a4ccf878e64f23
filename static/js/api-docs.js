const holder = document.getElementById("reference");

window.SwaggerUIBundle({
  domNode: holder,
  url: holder.dataset.schema,
  validatorUrl: null, // the default sends the schema to an outside service
  docExpansion: "none",
  defaultModelsExpandDepth: -1,
  requestInterceptor(request) {
    if (request.method && request.method !== "GET") request.headers["X-CSRFToken"] = holder.dataset.csrf;
    return request;
  },
});
