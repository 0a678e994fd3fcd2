vim.opt.number = true
vim.opt.undofile = true
