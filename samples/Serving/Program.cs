using System.Diagnostics;
using Microsoft.ML;
using MLNet.TreeFlow;
using Serving;

const int Clients = 8, Requests = 4000;

ushort port = 0;
if (args.Length > 1 || (args.Length == 1 && !ushort.TryParse(args[0], out port)))
{
    Console.Error.WriteLine($"'{string.Join(' ', args)}' is not a port. Give a port from 0 to 65535 to keep serving, or nothing for a short load test.");
    return 2;
}

var folder = Directory.CreateTempSubdirectory();
try
{
    var ml = new MLContext(seed: 1);
    var data = ml.Data.LoadFromEnumerable(Payment.Simulate(2000, seed: 1));
    var model = ml.AnomalyDetection.Trainers.TreeFlow(featureColumnNames: Payment.Columns).Fit(data);
    string modelPath = Path.Combine(folder.FullName, "model.zip");
    ml.Model.Save(model, data.Schema, modelPath);

    await using var server = Server.Create(modelPath, port);
    await server.StartAsync();
    var address = new Uri($"{server.Urls.Single()}/score");
    Console.WriteLine($$"""Serving POST {{address}}, which takes JSON such as {"amount": 25, "items": 3, "hour": 14.5}""");
    if (args.Length == 1)
    {
        await server.WaitForShutdownAsync();
        return 0;
    }

    // The answers to expect come from one engine on one thread, and from the model as it was before saving.
    Payment[] payments = Payment.Simulate(Requests, seed: 2);
    using var engine = ml.Model.CreatePredictionEngine<Payment, Verdict>(model);
    Verdict[] expected = Array.ConvertAll(payments, engine.Predict);

    using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(30) };
    var milliseconds = new double[Requests];
    int wrong = 0;
    Task Send(int count) => Parallel.ForAsync(0, count, new ParallelOptions { MaxDegreeOfParallelism = Clients }, async (i, token) =>
    {
        long sent = Stopwatch.GetTimestamp();
        using var response = await client.PostAsJsonAsync(address, payments[i], token);
        var verdict = await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<Verdict>(token);
        milliseconds[i] = Stopwatch.GetElapsedTime(sent).TotalMilliseconds;
        if (verdict != expected[i])
            Interlocked.Increment(ref wrong);
    });

    // The first requests load the model and fill the pool. They are checked, but not timed.
    await Send(Requests / 10);
    var clock = Stopwatch.StartNew();
    await Send(Requests);
    double seconds = clock.Elapsed.TotalSeconds;
    await server.StopAsync();

    Array.Sort(milliseconds);
    Console.WriteLine($"{Requests} requests from {Clients} clients: {Requests / seconds:F0} a second, median {milliseconds[Requests / 2]:F2} ms, 99th percentile {milliseconds[(Requests * 99 / 100) - 1]:F2} ms");
    Console.WriteLine($"{wrong} answers differ from the serial ones. {expected.Count(verdict => verdict.PredictedLabel)} payments are flagged.");
    return wrong == 0 ? 0 : 1;
}
finally
{
    folder.Delete(recursive: true);
}
