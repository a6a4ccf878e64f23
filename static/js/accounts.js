// Browsers offer the clipboard only on HTTPS and localhost. Elsewhere one click selects the secret.
const button = document.getElementById("copy");
if (button && navigator.clipboard) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.getElementById("secret").textContent);
    button.textContent = button.dataset.done;
  });
}
