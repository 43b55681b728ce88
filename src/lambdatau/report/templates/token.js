// The token comes once in the address. It is then kept for this server's pages alone.
const token = new URLSearchParams(location.search).get("token") ?? localStorage.token ?? "";
if (token) localStorage.token = token;

async function post(action, data = {}) {
  const headers = { "Content-Type": "application/json", Authorization: `Bearer ${token}` };
  try {
    const answer = await fetch(`/edit/${action}`, { method: "POST", headers, body: JSON.stringify(data) });
    return await answer.json();
  } catch {
    return { refused: "The server does not answer. If it was stopped, run `lambdatau serve` again.", lost: true };
  }
}

// Fetched first, so that an error is shown in the page and not saved as a file.
async function download(ending, query = "") {
  const answer = await fetch(`/report${ending}${query}`);
  if (!answer.ok) return answer.text();
  const link = document.createElement("a");
  const header = answer.headers.get("Content-Disposition"), encoded = header.match(/filename\*=UTF-8''(.*)/);
  link.download = encoded ? decodeURIComponent(encoded[1]) : header.match(/filename="?([^";]*)/)[1];
  link.href = URL.createObjectURL(await answer.blob());
  link.click();
  return "";
}
