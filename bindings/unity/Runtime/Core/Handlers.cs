using System;

namespace SentinelBridge
{
    internal static class Handlers
    {
        /// <summary>Calls each handler by itself, so that one that throws stops neither the others nor the pump.</summary>
        public static void Raise<T>(Action<T> handlers, T value, Action<Exception> report)
        {
            if (handlers == null) return;
            foreach (Delegate handler in handlers.GetInvocationList())
            {
                try
                {
                    ((Action<T>)handler)(value);
                }
                catch (Exception error)
                {
                    Raise(report, error, null);
                }
            }
        }
    }
}
