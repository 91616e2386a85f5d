namespace PredictionIntervals;

/// <summary>One hourly reading from the meters of an imaginary office.</summary>
internal class Reading
{
    public float Hour { get; set; }

    /// <summary>Outdoors, in °C.</summary>
    public float Temperature { get; set; }

    /// <summary>In kW.</summary>
    public float Power { get; set; }

    /// <summary>In litres.</summary>
    public float Water { get; set; }

    /// <summary>Both meters follow the number of people in, which varies most by day. Cooling adds power on warm days.</summary>
    public static Reading[] Simulate(int days, int seed)
    {
        var random = new Random(seed);
        double Noise(double size) => size * (random.NextDouble() - random.NextDouble());
        return
        [
            .. Enumerable.Range(0, 24 * days).Select(i =>
            {
                int hour = i % 24;
                double daytime = Math.Exp(-Math.Pow((hour - 13) / 5.0, 2));
                double temperature = 14 + 8 * daytime + Noise(10);
                double people = 100 * daytime * Math.Exp(Noise(0.5));
                return new Reading
                {
                    Hour = hour,
                    Temperature = (float)temperature,
                    Power = (float)(20 + 0.5 * people + 1.5 * Math.Max(0, temperature - 20) + Noise(4)),
                    Water = (float)(30 + 4 * people + Noise(25)),
                };
            }),
        ];
    }
}

/// <summary>A reading with the columns that the regression trainer adds.</summary>
internal sealed class Forecast : Reading
{
    public float Score { get; set; }

    public float[] Quantiles { get; set; } = [];
}
