// A QuickFIX C++ initiator. tests/interop/initiator.py describes its input and output.

#include <quickfix/Application.h>
#include <quickfix/FileLog.h>
#include <quickfix/FileStore.h>
#include <quickfix/SSLSocketInitiator.h>
#include <quickfix/Session.h>
#include <quickfix/SocketInitiator.h>

#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <sstream>
#include <vector>

using FIX::Message;
using FIX::SessionID;

static void print(const char* event, const std::string& detail = "") {
    std::printf("%s %s\n", event, detail.c_str());
    std::fflush(stdout);
}

class Driver : public FIX::Application {
    void onCreate(const SessionID&) override {}
    void onLogon(const SessionID&) override { print("logon"); }
    void onLogout(const SessionID&) override { print("logout"); }
    void toAdmin(Message& message, const SessionID&) override {
        const char* user = std::getenv("LOGON_USER");
        if (user && message.getHeader().getField(35) == "A") {
            message.setField(553, user);
            message.setField(554, std::getenv("LOGON_PASSWORD"));
        }
        print("out", message.toString());
    }
    void toApp(Message& m, const SessionID&) noexcept override { print("out", m.toString()); }
    void fromAdmin(const Message& m, const SessionID&) noexcept override { print("in", m.toString()); }
    void fromApp(const Message& m, const SessionID&) noexcept override { print("in", m.toString()); }
};

static std::vector<std::string> split(const std::string& text, char separator) {
    std::vector<std::string> parts;
    std::istringstream stream(text);
    for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
    return parts;
}

static void fill(FIX::FieldMap& map, const std::string& fields) {
    for (const auto& field : split(fields, '|')) {
        map.setField(std::stoi(field), field.substr(field.find('=') + 1));
    }
}

static Message parse(const std::string& line) {
    const auto parts = split(line, '\t');
    Message message;
    fill(message.getHeader(), parts[0]);
    fill(message, parts[1]);
    for (size_t i = 2; i < parts.size(); i += 2) {
        FIX::Group entry(std::stoi(parts[i]), std::stoi(parts[i + 1]));
        fill(entry, parts[i + 1]);
        message.addGroup(entry);
    }
    return message;
}

int main(int, char** args) {
    FIX::SessionSettings settings(args[1]);
    Driver driver;
    FIX::FileStoreFactory store(settings);
    FIX::FileLogFactory log(settings);
    std::unique_ptr<FIX::Initiator> initiator;
    if (settings.get().has("SocketUseSSL")) {
        initiator.reset(new FIX::SSLSocketInitiator(driver, store, settings, log));
    } else {
        initiator.reset(new FIX::SocketInitiator(driver, store, settings, log));
    }
    initiator->start();
    for (std::string line; std::getline(std::cin, line);) {
        Message message = parse(line);
        FIX::Session::sendToTarget(message, *settings.getSessions().begin());
    }
    initiator->stop();
}
