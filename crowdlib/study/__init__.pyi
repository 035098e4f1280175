from ._page import Page as Page
