using System.Net;
using Microsoft.Extensions.ML;

namespace Serving;

/// <summary>Answers <c>POST /score</c> from a saved model.</summary>
internal static class Server
{
    /// <summary>Builds a server on 127.0.0.1. Port 0 takes any free port.</summary>
    public static WebApplication Create(string modelPath, int port)
    {
        // The empty builder reads no configuration, so no setting can add another address.
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        builder.Logging.AddConsole().SetMinimumLevel(LogLevel.Warning);
        builder.Services.AddRoutingCore();

        // A PredictionEngine serves one thread at a time. The pool lends one to each request, and they share the model.
        builder.Services.AddPredictionEnginePool<Payment, Verdict>().FromFile(modelPath);

        var app = builder.Build();
        app.MapPost("/score", (Payment payment, PredictionEnginePool<Payment, Verdict> pool) => pool.Predict(payment));
        return app;
    }
}
