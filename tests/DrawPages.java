import java.io.*;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.rendering.*;

/** With the arguments DPI FILE..., writes each page as PDFBox draws it to FILE.NNN.pgm. */
public class DrawPages {
    public static void main(String[] words) throws Exception {
        for (int place = 1; place < words.length; place++) draw(words[place], Float.parseFloat(words[0]));
    }

    static void draw(String path, float dpi) throws Exception {
        try (var pdf = Loader.loadPDF(new File(path))) {
            var renderer = new PDFRenderer(pdf);
            for (int number = 0; number < pdf.getNumberOfPages(); number++) {
                // PDFBox rounds a page's size down.
                var page = renderer.renderImageWithDPI(number, dpi * 1.000002f, ImageType.RGB);
                int width = page.getWidth(), height = page.getHeight();
                int[] colours = (int[]) page.getRaster().getDataElements(0, 0, width, height, null);
                byte[] greys = new byte[colours.length];
                for (int at = 0; at < greys.length; at++) {
                    int red = colours[at] >> 16 & 255, green = colours[at] >> 8 & 255, blue = colours[at] & 255;
                    greys[at] = (byte) ((299 * red + 587 * green + 114 * blue + 500) / 1000);
                }
                try (var file = new FileOutputStream(String.format("%s.%03d.pgm", path, number))) {
                    file.write(("P5 " + width + " " + height + " 255\n").getBytes());
                    file.write(greys);
                }
            }
        }
    }
}
