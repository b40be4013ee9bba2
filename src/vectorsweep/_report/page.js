// Large tables are kept compressed, and are unpacked here so that what is saved is plain CSV.
for (const link of document.querySelectorAll('a[download$=".gz"]')) {
  const bytes = Uint8Array.from(atob(link.href.split(",")[1]), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  new Response(stream, { headers: { "Content-Type": "text/csv" } }).blob().then((table) => {
    link.href = URL.createObjectURL(table);
    link.download = link.download.slice(0, -3);
  });
}
