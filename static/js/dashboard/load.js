/** Fetches from our own server. When the login has lapsed, reloading leads to the login form and back. */
export async function load(url) {
  const response = await fetch(url);
  if (response.redirected) location.reload();
  if (response.redirected || !response.ok) throw new Error(`${url} answered ${response.status}`);
  return response;
}
