;;; Control.
