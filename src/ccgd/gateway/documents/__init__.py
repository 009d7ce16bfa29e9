"""One model of a document, its words, and a renderer each for PDF, HTML, Excel and the terminal."""
