;;; setl-mode.el --- SETL, with its language server  -*- lexical-binding: t -*-

;;; Code:

(defvar setl-mode-syntax-table
  (let ((table (make-syntax-table)))
    (modify-syntax-entry ?- ". 12" table)
    (modify-syntax-entry ?\n ">" table)
    (modify-syntax-entry ?/ ". 14" table)
    (modify-syntax-entry ?* ". 23b" table)
    (modify-syntax-entry ?' "\"" table)
    (modify-syntax-entry ?_ "_" table)
    (dolist (sign '(?+ ?< ?> ?= ?| ?$))
      (modify-syntax-entry sign "." table))
    table))

;;;###autoload
(define-derived-mode setl-mode prog-mode "SETL"
  "Major mode for both dialects of SETL."
  (setq-local comment-start "/* ")
  (setq-local comment-end " */")
  (setq-local indent-tabs-mode nil)
  (setq-local font-lock-defaults '(nil)))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.setl\\'" . setl-mode))

(defvar eglot-server-programs)
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(setl-mode "setl" "--lsp")))

(provide 'setl-mode)
;;; setl-mode.el ends here
