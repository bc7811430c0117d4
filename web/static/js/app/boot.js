// Runs before the first paint, so that a page never flashes in the wrong theme.
document.documentElement.classList.add('scripted');
try {
  Object.assign(document.documentElement.dataset, JSON.parse(localStorage.getItem('settings') ?? '{}'));
} catch {
  // Storage is refused in some frames. The system's theme then holds.
}
