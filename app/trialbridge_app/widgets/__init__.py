"""Building blocks for the pages. All text put into them is shown as it is, never as markup."""
