namespace MLNet.TreeFlow;

/// <summary>
/// Turns a prediction of the residuals' log size into a log scale, by a parabola. Learners smooth a steep scale toward a line,
/// which would leave the quietest and noisiest rows too wide and those between them too narrow.
/// </summary>
/// <param name="Range">The predictions of training, to which any other is confined.</param>
/// <param name="Center">The prediction that offsets are measured from.</param>
/// <param name="Terms">What is added to a prediction: a constant, and multiples of its offset and of the offset's square.</param>
internal sealed record ScaleCalibration(LocationScale.Interval Range, double Center, double[] Terms)
{
    public const double SmallestScale = 1e-6;

    /// <summary>Few degrees of freedom, so that outliers do not decide the curve.</summary>
    private const double Freedom = 4;

    private const int MostRows = 50_000;
    private const double LargestTerm = 100;

    /// <summary>A weak pull on each term, toward the predictions as they are, decides the curve where the rows do not.</summary>
    private static readonly double[] Pulls = [1, 5, 20];

    /// <summary>The curve under which the residuals are likeliest, as Student's t.</summary>
    public static ScaleCalibration Fit(float[] predictions, float[] sizes, float[] weights)
    {
        int count = Math.Min(sizes.Length, MostRows);
        var range = new LocationScale.Interval(predictions.Min(), predictions.Max());
        double center = predictions.Average();
        double Loss(double[] terms, double[] gradient)
        {
            var curve = new ScaleCalibration(range, center, terms);
            double loss = 0;
            for (int k = 0; k < terms.Length; k++)
            {
                loss += Pulls[k] * terms[k] * terms[k];
                gradient[k] = 2 * Pulls[k] * terms[k] / count;
            }

            for (int row = 0; row < count; row++)
            {
                double offset = predictions[row] - center;
                double logScale = curve.Apply(predictions[row]);
                double square = Math.Pow(sizes[row] + SmallestScale, 2) * Math.Exp(-2 * logScale) / Freedom;
                double slope = weights[row] * (((Freedom + 1) / (1 + square)) - Freedom) / count;
                loss += weights[row] * (logScale + ((Freedom + 1) / 2 * Math.Log(1 + square)));
                gradient[0] += slope;
                gradient[1] += slope * offset;
                gradient[2] += slope * offset * offset;
            }

            return loss / count;
        }

        var best = new double[Pulls.Length];
        QuasiNewton.Minimize(Loss, best, mostSteps: 20, tolerance: 1e-6);
        return new(range, center, Array.ConvertAll(best, term => Math.Clamp(term, -LargestTerm, LargestTerm)));
    }

    public static ScaleCalibration Read(ModelReader reader)
    {
        const double Largest = 1e12;
        var range = LocationScale.Interval.Read(reader, Largest);
        var curve = new ScaleCalibration(range, Center: reader.ReadDouble(-Largest, Largest), Terms: reader.ReadDoubles(-LargestTerm, LargestTerm));
        ModelReader.Require(curve.Terms.Length == Pulls.Length, "a scale's curve does not have three terms");
        return curve;
    }

    public double Apply(double prediction)
    {
        double offset = Range.Clamp(prediction) - Center;
        return Center + offset + Terms[0] + (offset * (Terms[1] + (offset * Terms[2])));
    }

    public void Write(ModelWriter writer)
    {
        Range.Write(writer);
        writer.Write(Center);
        writer.Write(Terms);
    }
}
