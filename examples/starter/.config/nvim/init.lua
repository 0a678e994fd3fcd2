vim.g.mapleader = " "
vim.opt.number = true
vim.opt.expandtab = true
vim.opt.shiftwidth = 2
vim.opt.undofile = true
vim.keymap.set("n", "<leader>w", "<cmd>write<cr>")
