using OxyPlot;

namespace MLNet.TreeFlow.Cli;

/// <summary>
/// Estimates the size of text generously, since the reader's browser picks the font. OxyPlot's own estimate is for a narrow
/// font and Latin letters, which cuts labels off. OxyPlot wants a whole render context for this, but draws nothing on it.
/// </summary>
internal sealed class TextRuler : ClippingRenderContext
{
    /// <summary>The width of a line, in multiples of the font's size.</summary>
    public static double Width(string text) => text.Sum(character => character switch
    {
        ' ' or '.' or ',' or ':' or '-' or '(' or ')' or 'f' or 'i' or 'j' or 'l' or 'r' or 't' or 'I' => 0.38,
        'm' or 'w' or 'M' or 'W' or '%' or '@' or >= '\u2010' => 1,
        (>= 'a' and <= 'z') or (>= '0' and <= '9') or '_' => 0.63,
        _ => 0.76,
    });

    // The height is that of a capital, since OxyPlot puts the baseline at the bottom of what it measures.
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(fontSize * Width(text), 0.8 * fontSize);

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin) =>
        throw new NotSupportedException();

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin) =>
        throw new NotSupportedException();

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight,
        double rotate, HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize) =>
        throw new NotSupportedException();

    protected override void SetClip(OxyRect clippingRectangle) => throw new NotSupportedException();

    protected override void ResetClip() => throw new NotSupportedException();
}
