// On a narrow screen the sidebar lies over the page, and Streamlit leaves it open when a page is chosen in it.
if (!window.ventlabClosesSidebar) {
  window.ventlabClosesSidebar = true;
  const narrow = window.matchMedia("(max-width: 768px)");
  document.addEventListener("click", (event) => {
    if (narrow.matches && event.target.closest('[data-testid="stSidebarNavLink"]')) {
      setTimeout(() => {
        const open = '[data-testid="stSidebar"]:not([data-collapsed="true"])';
        document.querySelector(`${open} [data-testid="stSidebarCollapseButton"] button`)?.click();
      });
    }
  }, true);
}
