# The Spanish of each reason, by its code. The English is stored with events, and is in the class.
verbatim: "{text:foreign}"
told: "{spanish}"
